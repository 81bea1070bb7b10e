# Who issues the serving certificate: self-managed, openshift or cert-manager.
certificates: self-managed
# `helm upgrade` notices a new issuer by itself. Tools that only render the chart need this for that one upgrade.
changingIssuer: false

# No image is published: build and push your own (docs/install.md).
image:
  repository: localhost/buildgate
  tag: "" # by default, the chart's appVersion
  digest: ""
imagePullSecrets: []

# The policy file (docs/policy.md), less its apiVersion and kind.
policy:
  mode: enforce
# The files that policy.include names, by path: teams/web.yaml: { namespaces: [...], houseRules: [...] }
policyFiles: {}
# Stored beside it as source-policy.json, for policy.images.sourcePolicy to name.
sourcePolicy: {}
# Lets the server read Namespaces, for a policy that has a selector or reads namespaceObject.
watchNamespaces: false
# Also judges Shipwright's Builds and BuildRuns (docs/shipwright.md).
shipwright: false

failurePolicy: Fail
# How long the API server waits for a review. OpenShift's gives up after 13 s whatever this says.
timeoutSeconds: 5
# Never sent to the webhook. Whole names, with no wildcard. The release's own namespace is always among them.
excludedNamespaces: [kube-system]
# Only the namespaces that this label selector matches are sent to the webhook.
namespaceSelector: {}

replicas: 2
autoscaling:
  enabled: false
  maxReplicas: 6
resources:
  requests: { cpu: 50m, memory: 160Mi }
  limits: { memory: 512Mi }
# Left alone, V8 sizes its heap for speed, at twice the memory.
nodeOptions: --max-semi-space-size=4 --max-old-space-size=256
# More variables for the server, as in a container. OTEL_EXPORTER_OTLP_ENDPOINT switches traces on.
env: []
envFrom: []
# These three are for the server's pods, not those of the jobs.
podLabels: {}
podAnnotations: {}
affinity: {}
nodeSelector: {}
tolerations: []
priorityClassName: ""

# "::" on a cluster whose pods have IPv6 addresses.
host: 0.0.0.0
# A CA in PEM. If set, only clients with its certificates may ask for reviews.
clientCA: ""
networkPolicy:
  enabled: true
  # Peers that may connect; by default, all. Include kube-apiserver, openshift-apiserver and Prometheus.
  from: []
  # Egress rules; by default there is no way out. Traces need the collector, and DNS.
  egress: []
  # The egress rule that watchNamespaces adds. It sees the API server's own address and port, not its Service's.
  apiServer:
    ports: [{ port: 443 }, { port: 6443 }, { port: 8443 }]

# A ServiceMonitor and alerts. Needs the Prometheus operator.
monitoring:
  enabled: false
  # For both objects, where Prometheus selects them by label.
  labels: {}
  # A ConfigMap with a Grafana dashboard. It needs no operator.
  dashboard:
    enabled: false
    namespace: "" # by default, the release's
    labels: {} # by default grafana_dashboard: "1", which Grafana's sidecar looks for

# A CronJob that keeps a PolicyReport of each namespace's builds current, and removes stale ones. Needs their CRD.
policyReports:
  enabled: false
  # Or openreports.io.
  api: wgpolicyk8s.io
  schedule: "43 * * * *"
  # Also checks the Secrets and ConfigMaps that builds name, for which the job may read every one in the cluster.
  readSecrets: false
  resources:
    requests: { cpu: 100m, memory: 160Mi }
    limits: { memory: 1Gi }
