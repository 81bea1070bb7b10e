{{- if .Values.monitoring.enabled }}
{{- $labels := merge (dict "app.kubernetes.io/name" "buildgate") (.Values.monitoring.labels | default dict) }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {{ toJson $labels }}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: buildgate}
  endpoints:
    - port: https
      scheme: https
      path: /metrics
      tlsConfig:
        serverName: buildgate.{{ .Release.Namespace }}.svc
        ca:
          {{- if eq .Values.certificates "openshift" }}
          configMap: {name: openshift-service-ca.crt, key: service-ca.crt}
          {{- else }}
          secret: {name: {{ include "buildgate.secret" . }}, key: ca.crt}
          {{- end }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: buildgate
  namespace: "{{ .Release.Namespace }}"
  labels: {{ toJson $labels }}
spec:
  groups:
    - name: buildgate
      rules:
        - alert: BuildgateDown
          expr: absent(up{job="buildgate"} == 1)
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: No buildgate replica is up, so no build can be created.
        - alert: BuildgateCertificateExpiring
          expr: min(buildgate_certificate_expiry_timestamp_seconds) - time() < 7 * 86400
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: buildgate's certificate expires within a week. Builds stop when it does.
        - alert: BuildgateCertificateRejected
          expr: min(buildgate_certificate_last_reload_successful) == 0
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: The pair in buildgate's Secret is unusable, so a new replica cannot start.
        - alert: BuildgatePolicyRejected
          expr: min(buildgate_policy_last_reload_successful) == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: buildgate's new policy is invalid. The last good one holds, and a new replica cannot start.
        - alert: BuildgatePolicyDiffers
          expr: count(count by (hash) (buildgate_policy_info)) > 1
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: buildgate's replicas enforce different policies, so one object can get different verdicts.
        - alert: BuildgateExemptionExpiring
          expr: max by (rule, exempt_namespace, name) (buildgate_exemption_expires_in_seconds) > 0 < 7 * 86400
          for: 15m
          labels: {severity: info}
          annotations:
            summary: An exemption ends within a week. The builds that rely on it are denied from then on.
        - alert: BuildgateManyDenials
          expr: >-
            sum(increase(buildgate_decisions_total{route="validate",verdict="denied"}[15m])) > 10 >
            0.25 * sum(increase(buildgate_decisions_total{route="validate"}[15m]))
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: buildgate denies over a quarter of all reviews. Check whether a new policy is too strict.
        - alert: BuildgateNamespacesStale
          expr: min(buildgate_namespaces_current) == 0
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: buildgate cannot watch Namespaces, so it goes by old labels, and a new replica stays unready.
        - alert: BuildgateSlow
          expr: histogram_quantile(0.99, sum by (le) (rate(buildgate_review_duration_seconds_bucket[5m]))) > 1
          for: 10m
          labels: {severity: warning}
          annotations:
            summary: Reviews take over a second, and the API server gives up at the registration's timeout.
        - alert: BuildgateInternalError
          # An increase needs two samples, so the second term is for a replica whose first sample is not 0.
          expr: >-
            sum(increase(buildgate_findings_total{rule="internal-error"}[15m])) > 0 or
            sum(buildgate_findings_total{rule="internal-error"} unless
            last_over_time(buildgate_findings_total{rule="internal-error"}[1h] offset 15m)) > 0 or
            sum(increase(buildgate_http_errors_total{code="500"}[15m])) > 0
          for: 0m
          labels: {severity: warning}
          annotations:
            summary: A bug in buildgate kept it from judging an object. Its log says where.
{{- end }}
