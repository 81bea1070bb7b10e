{{- if .Values.autoscaling.enabled }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: buildgate}
  minReplicas: {{ .Values.replicas }}
  maxReplicas: {{ .Values.autoscaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        # Half of the one core that a replica can use.
        target: {type: AverageValue, averageValue: 500m}
{{- end }}
