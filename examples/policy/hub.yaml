apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: { name: api, namespace: shop }
spec:
  source:
    dockerfile: FROM docker.io/library/node:22
  strategy:
    dockerStrategy: {}
