{{- if include "buildgate.isChangingIssuer" . }}
{{- $args := list "certs" "change-issuer" (printf "--namespace=%s" .Release.Namespace) (printf "--issuer=%s" .Values.certificates) (printf "--secret=%s" (include "buildgate.secret" .)) }}
{{- $resources := dict "requests" (dict "cpu" "50m" "memory" "160Mi") "limits" (dict "memory" "384Mi") }}
{{- $job := dict "component" "issuer" "container" "change" "args" $args "resources" $resources }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: buildgate-issuer
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: buildgate-issuer
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [{{ include "buildgate.secret" . }}]
    verbs: [get]
  - apiGroups: [""]
    resources: [configmaps]
    resourceNames: [openshift-service-ca.crt]
    verbs: [get]
  - apiGroups: [apps]
    resources: [deployments]
    resourceNames: [buildgate]
    verbs: [get, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: buildgate-issuer
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: buildgate-issuer}
subjects:
  - {kind: ServiceAccount, name: buildgate-issuer, namespace: "{{ .Release.Namespace }}"}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: buildgate-issuer
  labels: {app.kubernetes.io/name: buildgate}
rules:
  - apiGroups: [admissionregistration.k8s.io]
    resources: [validatingwebhookconfigurations, mutatingwebhookconfigurations]
    resourceNames: [buildgate]
    verbs: [get, patch]
---
{{ include "buildgate.clusterRoleBinding" (list . "buildgate-issuer" "buildgate-issuer") }}
---
apiVersion: batch/v1
kind: Job
metadata:
  # A Job cannot be changed, so each upgrade has its own.
  name: buildgate-issuer-{{ .Release.Revision }}
  namespace: "{{ .Release.Namespace }}"
  labels: {app.kubernetes.io/name: buildgate}
  annotations:
    argocd.argoproj.io/hook: Sync
    argocd.argoproj.io/hook-delete-policy: BeforeHookCreation
spec:
  activeDeadlineSeconds: 1800
  {{- include "buildgate.jobPod" (list . $job) | nindent 2 }}
{{- end }}
