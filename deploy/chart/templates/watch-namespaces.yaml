{{- if .Values.watchNamespaces }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: buildgate-namespaces
  labels: {app.kubernetes.io/name: buildgate}
rules:
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [list, watch]
---
{{ include "buildgate.clusterRoleBinding" (list . "buildgate-namespaces" "buildgate") }}
{{- else }}
{{- range include "buildgate.policies" . | fromJsonArray }}
  {{- range .namespaces }}
    {{- if hasKey . "selector" }}
      {{- fail "the policy selects namespaces by label, so the server has to read them: set watchNamespaces=true" }}
    {{- end }}
  {{- end }}
  {{- range concat (.houseRules | default list) (.variables | default list) }}
    {{- if regexMatch "\\bnamespaceObject\\b" (toJson (omit . "message" "name") | replace "\\n" " ") }}
      {{- fail "a house rule reads namespaceObject, so the server has to read namespaces: set watchNamespaces=true" }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end }}
