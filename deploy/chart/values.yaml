# Who issues the serving certificate: self-managed, openshift or cert-manager.
certificates: self-managed

# No image is published: build and push your own (docs/install.md).
image:
  repository: localhost/buildgate
  tag: "" # by default, the chart's appVersion
  digest: ""
imagePullSecrets: []

# The policy file (docs/policy.md), less its apiVersion and kind.
policy:
  mode: enforce
# Stored beside it as source-policy.json, for policy.images.sourcePolicy to name.
sourcePolicy: {}

failurePolicy: Fail
# Never sent to the webhook. The release's own namespace is always among them.
excludedNamespaces: [kube-system]

replicas: 2
autoscaling:
  enabled: false
  maxReplicas: 6
resources:
  requests: { cpu: 50m, memory: 128Mi }
  limits: { memory: 512Mi }
nodeSelector: {}
tolerations: []
priorityClassName: ""

# "::" on a cluster whose pods have IPv6 addresses.
host: 0.0.0.0
# A CA in PEM. If set, only clients with its certificates may ask for reviews.
clientCA: ""
networkPolicy:
  enabled: true
  # Peers that may connect; by default, all. Include every API server, and Prometheus.
  from: []

# A ServiceMonitor and alerts. Needs the Prometheus operator.
monitoring:
  enabled: false
