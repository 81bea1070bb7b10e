# Also sends Shipwright's Builds and BuildRuns to the webhook. The API server converts v1alpha1 before it calls.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target: { kind: ValidatingWebhookConfiguration, name: buildgate }
    patch: |
      - op: add
        path: /webhooks/0/rules/-
        value:
          apiGroups: [shipwright.io]
          apiVersions: [v1beta1]
          resources: [builds, buildruns]
          operations: [CREATE, UPDATE]
          scope: Namespaced
