{{- include "buildgate.checkIncludes" . }}
{{- include "buildgate.checkRuleIds" . }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: buildgate-policy
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
data:
  {{- range $file, $policy := merge (dict "policy.yaml" .Values.policy) (.Values.policyFiles | default dict) }}
  {{- $whole := merge (dict "apiVersion" "buildgate.dev/v1" "kind" "Policy") (deepCopy $policy) }}
  {{ replace "/" "__" $file }}: {{ printf "%s\n" (toYaml $whole) | quote }}
  {{- end }}
  {{- with .Values.sourcePolicy }}
  source-policy.json: {{ toJson . | quote }}
  {{- end }}
  {{- with .Values.clientCA }}
  client-ca.crt: {{ quote . }}
  {{- end }}
