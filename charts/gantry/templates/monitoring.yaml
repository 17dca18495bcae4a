{{- with .Values.monitoring.podMonitor }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "gantry.name" $ }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- merge (include "gantry.labels" $ | fromYaml) .labels | toYaml | nindent 4 }}
spec:
  namespaceSelector:
    {{- if $.Values.watchNamespaces }}
    matchNames: {{ append $.Values.watchNamespaces $.Release.Namespace | uniq | toJson }}
    {{- else }}
    any: true
    {{- end }}
  selector:
    matchExpressions:
      - key: app.kubernetes.io/name
        operator: In
        values: [gantry, gantry-operator]
  podMetricsEndpoints:
    - port: health
      interval: {{ .interval }}
      relabelings:
        - sourceLabels: [__meta_kubernetes_pod_label_gantry_health_site]
          targetLabel: site
        - sourceLabels: [__meta_kubernetes_pod_label_gantry_health_workload]
          targetLabel: workload
        - targetLabel: job
          replacement: gantry
{{- end }}
{{- end }}
{{- with .Values.monitoring.alerts }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "gantry.name" $ }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- merge (include "gantry.labels" $ | fromYaml) .labels | toYaml | nindent 4 }}
spec: {{- $.Files.Get "files/alerts.yaml" | replace "docs/runbook.md" .runbookUrl | nindent 2 }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.dashboard }}
{{- if .enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "gantry.name" $ }}-dashboard
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- merge (include "gantry.labels" $ | fromYaml) .labels | toYaml | nindent 4 }}
data:
  gantry.json: {{ $.Files.Get "files/dashboard.json" | quote }}
{{- end }}
{{- end }}
