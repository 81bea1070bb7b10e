{{- define "buildgate.image" -}}
{{ .Values.image.repository }}{{ with .Values.image.digest }}@{{ . }}{{ else }}:{{ .Values.image.tag | default .Chart.AppVersion }}{{ end }}
{{- end }}

{{/* Each issuer has a Secret of its own: OpenShift's will not write one that it did not make. */}}
{{- define "buildgate.secret" -}}
buildgate-tls{{ if ne .Values.certificates "self-managed" }}-{{ .Values.certificates }}{{ end }}
{{- end }}

{{/* Not empty from the upgrade that names another issuer until its Job has finished. */}}
{{- define "buildgate.isChangingIssuer" -}}
{{- $installed := lookup "admissionregistration.k8s.io/v1" "ValidatingWebhookConfiguration" "" "buildgate" }}
{{- $annotations := dig "metadata" "annotations" dict $installed }}
{{- $issuer := "self-managed" }}
{{- if hasKey $annotations "service.beta.openshift.io/inject-cabundle" }}{{ $issuer = "openshift" }}{{ end }}
{{- if hasKey $annotations "cert-manager.io/inject-ca-from" }}{{ $issuer = "cert-manager" }}{{ end }}
{{- $isChanged := or (ne $issuer .Values.certificates) (hasKey $annotations "buildgate.dev/changing-issuer") }}
{{- if or .Values.changingIssuer (and $installed $isChanged) }}true{{ end }}
{{- end }}

{{- define "buildgate.injectCA" }}
  {{- if include "buildgate.isChangingIssuer" . }}
  annotations: {buildgate.dev/changing-issuer: {{ .Values.certificates }} }
  {{- else if eq .Values.certificates "openshift" }}
  annotations: {service.beta.openshift.io/inject-cabundle: "true"}
  {{- else if eq .Values.certificates "cert-manager" }}
  annotations: {cert-manager.io/inject-ca-from: "{{ .Release.Namespace }}/buildgate"}
  {{- end }}
{{- end }}

{{/* What all webhooks share. Takes the root and the route. */}}
{{- define "buildgate.webhook" -}}
{{- $root := first . -}}
{{- range $root.Values.excludedNamespaces }}
  {{- if regexMatch "[*?]" . }}
    {{- fail (printf "excludedNamespaces takes whole names, so %q would match nothing: list the names, or select by label with namespaceSelector" .) }}
  {{- end }}
{{- end -}}
admissionReviewVersions: [v1]
sideEffects: None
failurePolicy: {{ $root.Values.failurePolicy }}
timeoutSeconds: {{ $root.Values.timeoutSeconds | default 5 }}
clientConfig:
  service: {name: buildgate, namespace: "{{ $root.Release.Namespace }}", port: 443, path: {{ last . }} }
{{- $selector := $root.Values.namespaceSelector | default dict }}
namespaceSelector:
  {{- with $selector.matchLabels }}
  matchLabels: {{ toJson . }}
  {{- end }}
  matchExpressions:
    - key: kubernetes.io/metadata.name
      operator: NotIn
      values: {{ prepend $root.Values.excludedNamespaces $root.Release.Namespace | uniq | toJson }}
    {{- range $selector.matchExpressions }}
    - {{ toJson . }}
    {{- end }}
{{- end }}

{{/* The selector of each kind of build pod. */}}
{{- define "buildgate.buildPods" -}}
- name: openshift-pods
  selector:
    matchExpressions:
      - {key: openshift.io/build.name, operator: Exists}
- name: labelled-pods
  selector:
    matchLabels: {buildgate.dev/build: "true"}
{{- end }}

{{/* Takes the root, the ClusterRole's name and the service account's. */}}
{{- define "buildgate.clusterRoleBinding" -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ index . 1 }}
  labels: {app.kubernetes.io/name: buildgate}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: {{ index . 1 }} }
subjects:
  - {kind: ServiceAccount, name: {{ last . }}, namespace: "{{ (first .).Release.Namespace }}"}
{{- end }}

{{/* What all pods share. */}}
{{- define "buildgate.podSpec" -}}
enableServiceLinks: false
# No user or group: OpenShift assigns both.
securityContext:
  runAsNonRoot: true
  seccompProfile: {type: RuntimeDefault}
{{- range $key, $value := pick .Values "imagePullSecrets" "nodeSelector" "tolerations" }}
{{- if $value }}
{{ $key }}: {{ toJson $value }}
{{- end }}
{{- end }}
{{- end }}

{{/* What all containers share. */}}
{{- define "buildgate.container" -}}
image: {{ include "buildgate.image" . | quote }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{/* Takes the root, and the job's component, container, args, resources and readsPolicy. */}}
{{- define "buildgate.jobPod" -}}
{{- $root := first . -}}
{{- $job := last . -}}
template:
  metadata:
    labels: {app.kubernetes.io/name: buildgate, app.kubernetes.io/component: {{ $job.component }} }
  spec:
    serviceAccountName: buildgate-{{ $job.component }}
    restartPolicy: OnFailure
    {{- include "buildgate.podSpec" $root | nindent 4 }}
    containers:
      - name: {{ $job.container }}
        {{- include "buildgate.container" $root | nindent 8 }}
        args: {{ toJson $job.args }}
        resources: {{ toJson $job.resources }}
        {{- if $job.readsPolicy }}
        volumeMounts:
          - {name: policy, mountPath: /etc/buildgate/policy, readOnly: true}
    volumes:
      {{- include "buildgate.policyVolume" $root | nindent 6 }}
        {{- end }}
{{- end }}
