apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: change-freeze.yaml
cases:
  - name: another repository in a freeze
    namespaceObject: { metadata: { name: shop, annotations: { example.com/change-freeze: "2027-01-04" } } }
    oldObject:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/team/shop.git" } }
        strategy: { dockerStrategy: {} }
    expect: deny
    rules: [change-freeze]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/other/shop.git" } }
        strategy: { dockerStrategy: {} }
  - name: another deadline in a freeze
    namespaceObject: { metadata: { name: shop, annotations: { example.com/change-freeze: "2027-01-04" } } }
    oldObject:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/team/shop.git" } }
        strategy: { dockerStrategy: {} }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/team/shop.git" } }
        strategy: { dockerStrategy: {} }
        completionDeadlineSeconds: 600
  - name: another repository with no freeze
    oldObject:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/team/shop.git" } }
        strategy: { dockerStrategy: {} }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/other/shop.git" } }
        strategy: { dockerStrategy: {} }
