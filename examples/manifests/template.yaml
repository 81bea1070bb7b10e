apiVersion: template.openshift.io/v1
kind: Template
metadata:
  name: shop
parameters:
  - name: MEMORY
    value: 1Gi
objects:
  - apiVersion: build.openshift.io/v1
    kind: BuildConfig
    metadata:
      name: shop
    spec:
      source:
        binary: {}
      strategy:
        type: Docker
      resources:
        limits:
          memory: ${MEMORY}
