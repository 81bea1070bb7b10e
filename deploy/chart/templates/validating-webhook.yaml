# Updates that change nothing that we judge do not call us, so status, finalizers and deletion work while we are down.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingWebhookConfiguration
metadata:
  name: buildgate
  labels: {app.kubernetes.io/name: buildgate}
  {{- include "buildgate.injectCA" . }}
webhooks:
  - name: builds.buildgate.dev
    {{- include "buildgate.webhook" (list . "/validate") | nindent 4 }}
    rules:
      - apiGroups: [build.openshift.io]
        apiVersions: [v1]
        resources: [buildconfigs, builds]
        operations: [CREATE, UPDATE]
        scope: Namespaced
      {{- if .Values.shipwright }}
      # The API server converts v1alpha1 before it calls.
      - apiGroups: [shipwright.io]
        apiVersions: [v1beta1]
        resources: [builds, buildruns]
        operations: [CREATE, UPDATE]
        scope: Namespaced
      {{- end }}
    matchConditions:
      - name: spec-is-new
        expression: >-
          request.operation == 'CREATE' || !has(object.spec) || !has(oldObject.spec) ||
          object.spec != oldObject.spec
  {{- range include "buildgate.buildPods" . | fromYamlArray }}
  - name: {{ .name }}.buildgate.dev
    {{- include "buildgate.webhook" (list $ "/validate") | nindent 4 }}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods, pods/ephemeralcontainers]
        operations: [CREATE, UPDATE]
        scope: Namespaced
    objectSelector: {{ toJson .selector }}
    matchConditions:
      - name: declaration-is-new
        expression: >-
          request.operation == 'CREATE' || (has(request.subResource) && request.subResource != '') ||
          (has(object.metadata.labels) ? object.metadata.labels : {}) !=
          (has(oldObject.metadata.labels) ? oldObject.metadata.labels : {}) ||
          (has(object.metadata.annotations) ? object.metadata.annotations : {}) !=
          (has(oldObject.metadata.annotations) ? oldObject.metadata.annotations : {})
  {{- end }}
