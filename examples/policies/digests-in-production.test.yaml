apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: digests-in-production.yaml
cases:
  - name: a tag outside production
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM registry.example.com/base/node:22" }
        strategy: { dockerStrategy: {} }
  - name: a tag in production
    namespaceLabels: { example.com/tier: production }
    expect: deny
    rules: [image-digest]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { dockerfile: "FROM registry.example.com/base/node:22" }
        strategy: { dockerStrategy: {} }
  - name: a digest in production
    namespaceLabels: { example.com/tier: production }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source:
          dockerfile: FROM registry.example.com/base/node@sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef
        strategy: { dockerStrategy: {} }
