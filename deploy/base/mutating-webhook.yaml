# BuildConfigs are never patched, so GitOps tools see no drift.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: buildgate
  labels: { app.kubernetes.io/name: buildgate }
webhooks:
  - name: builds.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: Fail
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: { name: buildgate, namespace: buildgate, port: 443, path: /mutate }
    rules:
      - apiGroups: [build.openshift.io]
        apiVersions: [v1]
        resources: [builds]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - { key: kubernetes.io/metadata.name, operator: NotIn, values: [buildgate, kube-system] }
  - name: openshift-pods.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: Fail
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: { name: buildgate, namespace: buildgate, port: 443, path: /mutate }
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - { key: kubernetes.io/metadata.name, operator: NotIn, values: [buildgate, kube-system] }
    objectSelector:
      matchExpressions:
        - { key: openshift.io/build.name, operator: Exists }
  - name: labelled-pods.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: Fail
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: { name: buildgate, namespace: buildgate, port: 443, path: /mutate }
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - { key: kubernetes.io/metadata.name, operator: NotIn, values: [buildgate, kube-system] }
    objectSelector:
      matchLabels: { buildgate.dev/build: "true" }
