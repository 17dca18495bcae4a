# The image of the operator, and of every site that it runs.
image:
  # Required: where you pushed the image that you built from the Dockerfile.
  repository: ""
  # Default: the chart's appVersion.
  tag: ""
  # sha256:...; it takes the place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
# For the operator's pods. A site names its own, in spec.pods.imagePullSecrets.
imagePullSecrets: []

# The namespaces in which sites may live. Empty: all, with a ClusterRole.
watchNamespaces: []

crds:
  # Install and upgrade the CRDs. They stay when the chart is uninstalled.
  install: true

rbac:
  # Let the built-in view, edit and admin roles cover HospitalSites and ModalityAEs.
  aggregate: true

# One replica leads; the others stand by.
replicas: 2
# How long a leader that has died keeps the others waiting.
leaseSeconds: 15
# How often each site's Secrets and its devices' status are read.
pollSeconds: 10
logLevel: info

resources:
  requests:
    cpu: 50m
    memory: 192Mi
  limits:
    memory: 768Mi
# 0: the platform assigns the user, as OpenShift does.
userId: 65532
nodeSelector: {}
tolerations: []
priorityClassName: ""
podLabels: {}
podAnnotations: {}

monitoring:
  # A PodMonitor for the operator and all sites. Needs the Prometheus Operator.
  podMonitor:
    enabled: false
    interval: 30s
    labels: {}
  # A PrometheusRule with the alerts. Needs the Prometheus Operator.
  alerts:
    enabled: false
    labels: {}
    # Where your copy of docs/runbook.md is served; alerts link to its sections.
    runbookUrl: docs/runbook.md
  # A ConfigMap for Grafana's dashboard sidecar.
  dashboard:
    enabled: false
    labels:
      grafana_dashboard: "1"
