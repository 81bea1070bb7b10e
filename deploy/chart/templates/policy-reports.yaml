{{- $reports := .Values.policyReports | default dict }}
{{- if $reports.enabled }}
{{- $api := $reports.api | default "wgpolicyk8s.io" }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: buildgate-reports
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: buildgate-reports
  labels: {app.kubernetes.io/name: buildgate}
rules:
  - apiGroups: [build.openshift.io]
    resources: [buildconfigs, builds]
    verbs: [list]
  - apiGroups: [image.openshift.io]
    resources: [imagestreams]
    verbs: [list]
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get, list]
  - apiGroups: [admissionregistration.k8s.io]
    resources: [validatingwebhookconfigurations]
    resourceNames: [buildgate]
    verbs: [get]
  - apiGroups: [{{ $api }}]
    resources: [{{ eq $api "openreports.io" | ternary "reports" "policyreports" }}]
    verbs: [list, create, patch, delete]
  {{- if .Values.shipwright }}
  - apiGroups: [shipwright.io]
    resources: [builds, buildruns, buildstrategies, clusterbuildstrategies]
    verbs: [list]
  {{- end }}
  {{- if $reports.readSecrets }}
  - apiGroups: [""]
    resources: [secrets, configmaps]
    verbs: [get, list]
  {{- end }}
---
{{ include "buildgate.clusterRoleBinding" (list . "buildgate-reports" "buildgate-reports") }}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: buildgate-reports
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
spec:
  schedule: {{ $reports.schedule | default "43 * * * *" | quote }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      activeDeadlineSeconds: 1800
      backoffLimit: 2
      {{- $args := list "audit" "-A" "--publish" (printf "--report-api=%s" $api) "--policy=/etc/buildgate/policy/policy.yaml" }}
      {{- $job := dict "component" "reports" "container" "audit" "args" $args "resources" $reports.resources "readsPolicy" true }}
      {{- include "buildgate.jobPod" (list . $job) | nindent 6 }}
{{- end }}
