apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: git-hosts.yaml
cases:
  - name: the company's server
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://git.example.com/team/shop.git" } }
        strategy: { dockerStrategy: {} }
  - name: GitHub
    expect: deny
    rules: [git-hosts]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://github.com/example/shop.git" } }
        strategy: { dockerStrategy: {} }
  - name: GitHub for an open source team
    namespace: oss-tools
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { git: { uri: "https://github.com/example/shop.git" } }
        strategy: { dockerStrategy: {} }
