{{- if .Values.rbac.aggregate }}
{{- range $role, $verbs := dict "view" "get, list, watch" "edit" "create, update, patch, delete, deletecollection" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "gantry.roleName" $ }}:{{ $role }}
  labels:
    {{- include "gantry.labels" $ | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: "true"
rules:
  - apiGroups: [gantry.health]
    resources: [hospitalsites, modalityaes]
    verbs: [{{ $verbs }}]
{{- end }}
{{- end }}
