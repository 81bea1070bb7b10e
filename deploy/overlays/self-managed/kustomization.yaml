# `buildgate certs sync` issues the certificate, and writes caBundle: once at install, and then each hour.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../base, rbac.yaml, jobs.yaml]
