# Everything but the certificate. Apply one of ../overlays.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - deployment.yaml
  - service.yaml
  - validating-webhook.yaml
  - mutating-webhook.yaml
configMapGenerator:
  - name: buildgate-policy
    namespace: buildgate
    files: [policy.yaml]
    options:
      # The server reloads its policy, so a change needs no new name and no rollout.
      disableNameSuffixHash: true
      labels: { app.kubernetes.io/name: buildgate }
