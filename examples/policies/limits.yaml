# Every build has a memory limit and a deadline. Machine learning namespaces get more memory.
apiVersion: buildgate.dev/v1
kind: Policy
params: { maxMemory: 8Gi, maxSeconds: 3600 }
namespaces:
  - match: ["ml-*"]
    continue: true
    params: { maxMemory: 32Gi }
variables:
  - name: limits
    expression: object.spec.resources.?limits.orValue({})
houseRules:
  - id: memory-within-limit
    expression: >-
      "memory" in variables.limits && !quantity(variables.limits.memory).isGreaterThan(quantity(params.maxMemory))
    field: spec.resources.limits.memory
    messageExpression: '"Set a memory limit of at most " + params.maxMemory + "."'
  - id: deadline-within-limit
    expression: has(object.spec.completionDeadlineSeconds) && object.spec.completionDeadlineSeconds <= params.maxSeconds
    field: spec.completionDeadlineSeconds
    messageExpression: '"Set a deadline of at most " + string(params.maxSeconds) + " seconds."'
