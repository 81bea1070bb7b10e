# A Custom build runs its own image with privileges, so only one group may define one.
# OpenShift creates the Builds of a BuildConfig as system:apiserver, whoever started them.
apiVersion: buildgate.dev/v1
kind: Policy
houseRules:
  - id: custom-builds-by-group
    when: build.strategy == "Custom"
    expression: >-
      "build-admins" in request.userInfo.groups ||
      (build.kind == "Build" && request.userInfo.username == "system:apiserver")
    field: spec.strategy
    message: Use the Docker or the Source strategy, or ask a member of build-admins.
