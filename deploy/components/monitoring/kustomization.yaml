# For the cert-manager and self-managed overlays. Needs the Prometheus operator.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [monitoring.yaml]
