apiVersion: v1
kind: ServiceAccount
metadata:
  name: buildgate-certs
  namespace: buildgate
  labels: { app.kubernetes.io/name: buildgate }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: buildgate-certs
  namespace: buildgate
  labels: { app.kubernetes.io/name: buildgate }
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [buildgate-tls]
    verbs: [get, update]
  # RBAC cannot limit a create to one name.
  - apiGroups: [""]
    resources: [secrets]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: buildgate-certs
  namespace: buildgate
  labels: { app.kubernetes.io/name: buildgate }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: buildgate-certs }
subjects:
  - { kind: ServiceAccount, name: buildgate-certs, namespace: buildgate }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: buildgate-certs
  labels: { app.kubernetes.io/name: buildgate }
rules:
  - apiGroups: [admissionregistration.k8s.io]
    resources: [validatingwebhookconfigurations, mutatingwebhookconfigurations]
    resourceNames: [buildgate]
    verbs: [get, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: buildgate-certs
  labels: { app.kubernetes.io/name: buildgate }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: buildgate-certs }
subjects:
  - { kind: ServiceAccount, name: buildgate-certs, namespace: buildgate }
