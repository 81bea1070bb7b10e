{{- $dashboard := .Values.monitoring.dashboard | default dict }}
{{- if $dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: buildgate-dashboard
  namespace: {{ $dashboard.namespace | default .Release.Namespace | quote }}
  labels: {{ merge (dict "app.kubernetes.io/name" "buildgate") ($dashboard.labels | default (dict "grafana_dashboard" "1")) | toJson }}
data:
  buildgate.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
