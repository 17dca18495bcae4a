apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "gantry.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "gantry.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "gantry.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "gantry.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations: {{- toYaml .Values.podAnnotations | nindent 8 }}
    spec:
      serviceAccountName: {{ include "gantry.name" . }}
      enableServiceLinks: false
      imagePullSecrets: {{- toYaml .Values.imagePullSecrets | nindent 8 }}
      nodeSelector: {{- toYaml .Values.nodeSelector | nindent 8 }}
      tolerations: {{- toYaml .Values.tolerations | nindent 8 }}
      {{- with .Values.priorityClassName }}
      priorityClassName: {{ . | quote }}
      {{- end }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "gantry.selector" . | nindent 14 }}
      securityContext:
        runAsNonRoot: true
        {{- with .Values.userId }}
        runAsUser: {{ int64 . }}
        runAsGroup: {{ int64 . }}
        {{- end }}
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: {{ include "gantry.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [serve, operator]
          env:
            - name: GANTRY_IMAGE
              value: {{ include "gantry.image" . | quote }}
            - name: GANTRY_IMAGE_PULL_POLICY
              value: {{ .Values.image.pullPolicy }}
            - name: GANTRY_NAMESPACE
              value: {{ .Release.Namespace | quote }}
            - name: GANTRY_WATCH_NAMESPACES
              value: {{ join "," .Values.watchNamespaces | quote }}
            - name: GANTRY_LEASE_NAME
              value: {{ include "gantry.name" . }}
            - name: GANTRY_LEASE_SECONDS
              value: {{ .Values.leaseSeconds | quote }}
            - name: GANTRY_POLL_SECONDS
              value: {{ .Values.pollSeconds | quote }}
            - name: GANTRY_LOG_LEVEL
              value: {{ .Values.logLevel }}
          ports:
            - name: health
              containerPort: 9464
          startupProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 2
            failureThreshold: 150
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            failureThreshold: 6
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: health }
            periodSeconds: 3
            timeoutSeconds: 5
          resources: {{- toYaml .Values.resources | nindent 12 }}
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
{{- if gt (int .Values.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "gantry.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "gantry.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "gantry.selector" . | nindent 6 }}
{{- end }}
