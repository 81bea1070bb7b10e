apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: custom-builds-by-group.yaml
cases:
  - name: a member of the group
    request: { userInfo: { username: admin, groups: [build-admins] } }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { customStrategy: { from: { kind: DockerImage, name: "registry.example.com/base/builder:1" } } }
  - name: a developer
    request: { userInfo: { username: developer } }
    expect: deny
    rules: [custom-builds-by-group]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { customStrategy: { from: { kind: DockerImage, name: "registry.example.com/base/builder:1" } } }
  - name: a developer with the Docker strategy
    request: { userInfo: { username: developer } }
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
