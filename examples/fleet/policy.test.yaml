apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: policy.yaml
cases:
  - name: three entries add up
    namespace: ml-vision
    namespaceLabels: { example.com/tier: production, example.com/corporate-ca: "true" }
    defaults: [corporate-ca]
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM nvcr.io/nvidia/cuda:12" }
        strategy: { dockerStrategy: {} }
  - name: a team's entry leaves production enforced
    namespace: ml-vision
    namespaceLabels: { example.com/tier: production }
    expect: deny
    rules: [registry-denied]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM docker.io/library/node:22" }
        strategy: { dockerStrategy: {} }
  - name: other namespaces are only warned
    expect: warn
    rules: [registry-denied]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM nvcr.io/nvidia/cuda:12" }
        strategy: { dockerStrategy: {} }
