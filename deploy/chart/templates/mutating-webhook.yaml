# BuildConfigs are never patched, so GitOps tools see no drift.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: buildgate
  labels: {app.kubernetes.io/name: buildgate}
  {{- include "buildgate.injectCA" . }}
webhooks:
  - name: builds.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: {{ .Values.failurePolicy }}
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: {name: buildgate, namespace: "{{ .Release.Namespace }}", port: 443, path: /mutate}
    rules:
      - apiGroups: [build.openshift.io]
        apiVersions: [v1]
        resources: [builds]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - {key: kubernetes.io/metadata.name, operator: NotIn, values: {{ prepend .Values.excludedNamespaces .Release.Namespace | uniq | toJson }} }
  - name: openshift-pods.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: {{ .Values.failurePolicy }}
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: {name: buildgate, namespace: "{{ .Release.Namespace }}", port: 443, path: /mutate}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - {key: kubernetes.io/metadata.name, operator: NotIn, values: {{ prepend .Values.excludedNamespaces .Release.Namespace | uniq | toJson }} }
    objectSelector:
      matchExpressions:
        - {key: openshift.io/build.name, operator: Exists}
  - name: labelled-pods.buildgate.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: {{ .Values.failurePolicy }}
    timeoutSeconds: 5
    reinvocationPolicy: IfNeeded
    clientConfig:
      service: {name: buildgate, namespace: "{{ .Release.Namespace }}", port: 443, path: /mutate}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
        - {key: kubernetes.io/metadata.name, operator: NotIn, values: {{ prepend .Values.excludedNamespaces .Release.Namespace | uniq | toJson }} }
    objectSelector:
      matchLabels: {buildgate.dev/build: "true"}
