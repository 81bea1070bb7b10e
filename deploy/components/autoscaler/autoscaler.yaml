apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: buildgate
  namespace: buildgate
  labels: { app.kubernetes.io/name: buildgate }
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: buildgate }
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        # Half of the one core that a replica can use.
        target: { type: AverageValue, averageValue: 500m }
