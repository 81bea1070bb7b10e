apiVersion: v1
kind: ServiceAccount
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  {{- if include "buildgate.isChangingIssuer" . }}
  # The Job buildgate-issuer resumes it, once the registrations trust the new certificate.
  paused: true
  {{- end }}
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: buildgate, app.kubernetes.io/component: webhook}
  template:
    metadata:
      {{- $labels := dict "app.kubernetes.io/name" "buildgate" "app.kubernetes.io/component" "webhook" }}
      labels: {{ merge $labels (.Values.podLabels | default dict) | toJson }}
      {{- with .Values.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      serviceAccountName: buildgate
      automountServiceAccountToken: {{ .Values.watchNamespaces | default false }}
      {{- include "buildgate.podSpec" . | nindent 6 }}
      # The shutdown delay, then at most the request timeout, with room to spare.
      terminationGracePeriodSeconds: 30
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: buildgate, app.kubernetes.io/component: webhook}
      {{- with .Values.affinity }}
      affinity: {{ toJson . }}
      {{- end }}
      {{- with .Values.priorityClassName }}
      priorityClassName: {{ toJson . }}
      {{- end }}
      containers:
        - name: buildgate
          {{- include "buildgate.container" . | nindent 10 }}
          args:
            - serve
            - {{ printf "--host=%s" .Values.host | quote }}
            - --port=8443
            - --cert-dir=/etc/buildgate/tls
            - --policy=/etc/buildgate/policy/policy.yaml
            - --shutdown-delay=10
            {{- if .Values.clientCA }}
            - --client-ca=/etc/buildgate/policy/client-ca.crt
            {{- end }}
          env:
            {{- with .Values.nodeOptions }}
            - {name: NODE_OPTIONS, value: {{ quote . }} }
            {{- end }}
            {{- range .Values.env }}
            - {{ toJson . }}
            {{- end }}
          {{- with .Values.envFrom }}
          envFrom: {{ toJson . }}
          {{- end }}
          ports:
            - {name: https, containerPort: 8443}
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 3
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{ toJson .Values.resources }}
          volumeMounts:
            - {name: tls, mountPath: /etc/buildgate/tls, readOnly: true}
            - {name: policy, mountPath: /etc/buildgate/policy, readOnly: true}
      volumes:
        - name: tls
          secret:
            secretName: {{ include "buildgate.secret" . }}
            # Only these two: the Secret may hold a CA's key as well.
            items:
              - {key: tls.crt, path: tls.crt}
              - {key: tls.key, path: tls.key}
        {{- include "buildgate.policyVolume" . | nindent 8 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: buildgate, app.kubernetes.io/component: webhook}
