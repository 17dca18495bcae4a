{{- define "gantry.name" -}}
{{ printf "%s-operator" (.Release.Name | trunc 44 | trimSuffix "-") }}
{{- end }}

{{/* Roles outside the release's namespace carry it, so that two releases never collide. */}}
{{- define "gantry.roleName" -}}
{{ include "gantry.name" . }}:{{ .Release.Namespace }}
{{- end }}

{{/* The sites' NetworkPolicies admit the operator by this name. */}}
{{- define "gantry.selector" -}}
app.kubernetes.io/name: gantry-operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "gantry.labels" -}}
{{ include "gantry.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{- define "gantry.image" -}}
{{- $repository := required "set image.repository to where you pushed the Gantry image" .Values.image.repository }}
{{- if .Values.image.digest }}{{ $repository }}@{{ .Values.image.digest }}
{{- else }}{{ $repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}
{{- end }}

{{- define "gantry.subjects" -}}
subjects:
  - kind: ServiceAccount
    name: {{ include "gantry.name" . }}
    namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{- define "gantry.rules" -}}
rules:
  - apiGroups: [gantry.health]
    resources: [hospitalsites, modalityaes]
    verbs: [list, watch]
  - apiGroups: [gantry.health]
    resources: [hospitalsites/status, modalityaes/status]
    verbs: [update]
  # Secrets are read by name, and never listed or deleted.
  - apiGroups: [""]
    resources: [secrets]
    verbs: [get, create, patch]
  - apiGroups: [""]
    resources: [persistentvolumeclaims]
    verbs: [get]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
  {{- $owned := dict "" "configmaps, services" "apps" "deployments" "autoscaling" "horizontalpodautoscalers" "policy" "poddisruptionbudgets" "networking.k8s.io" "networkpolicies, ingresses" }}
  {{- range $group, $resources := $owned }}
  - apiGroups: [{{ $group | quote }}]
    resources: [{{ $resources }}]
    verbs: [get, list, watch, create, patch, delete]
  {{- end }}
{{- end }}
