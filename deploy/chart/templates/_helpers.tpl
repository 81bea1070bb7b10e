{{- define "buildgate.image" -}}
{{ .Values.image.repository }}{{ with .Values.image.digest }}@{{ . }}{{ else }}:{{ .Values.image.tag | default .Chart.AppVersion }}{{ end }}
{{- end }}

{{- define "buildgate.injectCA" }}
  {{- if eq .Values.certificates "openshift" }}
  annotations: {service.beta.openshift.io/inject-cabundle: "true"}
  {{- else if eq .Values.certificates "cert-manager" }}
  annotations: {cert-manager.io/inject-ca-from: "{{ .Release.Namespace }}/buildgate"}
  {{- end }}
{{- end }}

{{- define "buildgate.certsPod" -}}
template:
  metadata:
    labels: {app.kubernetes.io/name: buildgate, app.kubernetes.io/component: certs}
  spec:
    serviceAccountName: buildgate-certs
    restartPolicy: OnFailure
    enableServiceLinks: false
    securityContext:
      runAsNonRoot: true
      seccompProfile: {type: RuntimeDefault}
    {{- with .Values.imagePullSecrets }}
    imagePullSecrets: {{ toJson . }}
    {{- end }}
    {{- with .Values.nodeSelector }}
    nodeSelector: {{ toJson . }}
    {{- end }}
    {{- with .Values.tolerations }}
    tolerations: {{ toJson . }}
    {{- end }}
    containers:
      - name: sync
        image: {{ include "buildgate.image" . | quote }}
        args: [certs, sync, --namespace={{ .Release.Namespace }}]
        resources:
          requests: {cpu: 50m, memory: 160Mi}
          limits: {memory: 384Mi}
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities: {drop: [ALL]}
{{- end }}
