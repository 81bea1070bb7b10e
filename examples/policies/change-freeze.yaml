# While a namespace has the annotation, its BuildConfigs keep their source and their output. Builds still run.
apiVersion: buildgate.dev/v1
kind: Policy
variables:
  - name: freeze
    expression: namespaceObject.metadata.annotations[?"example.com/change-freeze"].orValue("")
houseRules:
  - id: change-freeze
    when: build.kind == "BuildConfig" && request.operation == "UPDATE" && variables.freeze != ""
    expression: object.spec.source == oldObject.spec.source && object.spec.output == oldObject.spec.output
    messageExpression: '"Leave the source and the output as they are until " + variables.freeze + "."'
