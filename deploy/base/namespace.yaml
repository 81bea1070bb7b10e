apiVersion: v1
kind: Namespace
metadata:
  name: buildgate
  labels:
    app.kubernetes.io/name: buildgate
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
