apiVersion: v1
kind: Namespace
metadata:
  name: ml-vision
  labels: { example.com/tier: production, example.com/corporate-ca: "true" }
---
apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: { name: train, namespace: ml-vision }
spec:
  source:
    dockerfile: FROM nvcr.io/nvidia/cuda:12
  strategy:
    dockerStrategy: {}
