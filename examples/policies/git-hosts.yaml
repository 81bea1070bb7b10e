# Source comes from the company's git server. The open source teams may also build from GitHub.
apiVersion: buildgate.dev/v1
kind: Policy
params:
  gitHosts: [git.example.com]
namespaces:
  - match: ["oss-*"]
    continue: true
    params:
      gitHosts: [git.example.com, github.com]
houseRules:
  - id: git-hosts
    when: has(object.spec.source.git)
    expression: build.gitHost in params.gitHosts
    field: spec.source.git.uri
    messageExpression: '"Build from " + params.gitHosts.join(" or ") + ", or mirror the repository there."'
