apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: registries.yaml
cases:
  - name: the company's registry
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM registry.example.com/base/node:22" }
        strategy: { dockerStrategy: {} }
  - name: NVIDIA's registry without the label
    expect: deny
    rules: [registry-denied]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM nvcr.io/nvidia/cuda:12.6.0-base-ubi9" }
        strategy: { dockerStrategy: {} }
  - name: NVIDIA's registry with the label
    namespaceLabels: { example.com/gpu: "true" }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM nvcr.io/nvidia/cuda:12.6.0-base-ubi9" }
        strategy: { dockerStrategy: {} }
  - name: the label does not take the company's registry away
    namespaceLabels: { example.com/gpu: "true" }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM registry.example.com/base/node:22" }
        strategy: { dockerStrategy: {} }
