apiVersion: v1
kind: ConfigMap
metadata:
  name: buildgate-policy
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
data:
  {{- $policy := merge (dict "apiVersion" "buildgate.dev/v1" "kind" "Policy") (deepCopy .Values.policy) }}
  policy.yaml: {{ printf "%s\n" (toYaml $policy) | quote }}
  {{- with .Values.sourcePolicy }}
  source-policy.json: {{ toJson . | quote }}
  {{- end }}
  {{- with .Values.clientCA }}
  client-ca.crt: {{ quote . }}
  {{- end }}
