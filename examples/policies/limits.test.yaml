apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: limits.yaml
cases:
  - name: both within their limits
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
        resources: { limits: { memory: 8Gi } }
        completionDeadlineSeconds: 1800
  - name: no memory limit, and a deadline of a day
    expect: deny
    rules: [memory-within-limit, deadline-within-limit]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
        completionDeadlineSeconds: 86400
  - name: 16Gi
    expect: deny
    rules: [memory-within-limit]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
        resources: { limits: { memory: 16Gi } }
        completionDeadlineSeconds: 1800
  - name: 16Gi for machine learning
    namespace: ml-vision
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
        resources: { limits: { memory: 16Gi } }
        completionDeadlineSeconds: 1800
