# For the openshift overlay, whose Secret does not hold the CA.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
components: [../monitoring]
patches:
  - target: { kind: ServiceMonitor }
    patch: |
      - op: replace
        path: /spec/endpoints/0/tlsConfig/ca
        value:
          configMap: {name: openshift-service-ca.crt, key: service-ca.crt}
