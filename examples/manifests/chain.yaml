apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: builder
spec:
  source:
    dockerfile: |
      FROM registry.access.redhat.com/ubi9/nodejs-22
      USER root
      RUN dnf install -y libpq-devel
  strategy:
    dockerStrategy: {}
  output:
    to: { kind: ImageStreamTag, name: "builder:latest" }
---
apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    binary: {}
  strategy:
    sourceStrategy:
      from: { kind: ImageStreamTag, name: "builder:latest" }
