# The platform team owns this file, and each team owns one under teams/.
apiVersion: buildgate.dev/v1
kind: Policy
mode: warn
images:
  allowedRegistries: [registry.example.com]
rules:
  memory-required: audit
namespaces:
  - selector: { matchLabels: { example.com/tier: production } }
    continue: true
    mode: enforce
  - selector: { matchLabels: { example.com/corporate-ca: "true" } }
    continue: true
    add:
      volumes:
        defaults:
          - name: corporate-ca
            source: { type: ConfigMap, configMap: { name: corporate-ca } }
            mounts: [{ destinationPath: /etc/pki/ca-trust/source/anchors }]
houseRules:
  - id: memory-required
    expression: object.spec.resources.?limits.?memory.hasValue()
    field: spec.resources.limits.memory
    message: Set a memory limit.
include: [teams/*.yaml]
