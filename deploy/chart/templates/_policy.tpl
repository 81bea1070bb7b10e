{{/* What values.schema.json cannot check, since it compares one value with another. */}}

{{/* The policy and its included files, as a JSON list. */}}
{{- define "buildgate.policies" -}}
{{ prepend (values (.Values.policyFiles | default dict)) .Values.policy | toJson }}
{{- end }}

{{/* A pattern with * and ? as a regular expression. Takes the pattern, and what one character may be. */}}
{{- define "buildgate.patternRegex" -}}
^{{ regexQuoteMeta (first .) | replace "\\*" (printf "%s*" (last .)) | replace "\\?" (last .) }}$
{{- end }}

{{- define "buildgate.checkIncludes" }}
{{- $files := keys (.Values.policyFiles | default dict) | sortAlpha }}
{{- $included := list }}
{{- range $pattern := .Values.policy.include }}
  {{- if contains "**" $pattern }}
    {{- fail (printf "policy.include: \"**\" in %q is not supported: write \"*/\" for each level" $pattern) }}
  {{- end }}
  {{- $regex := include "buildgate.patternRegex" (list (clean $pattern) "[^/]") }}
  {{- range $files }}
    {{- if regexMatch $regex . }}{{ $included = append $included . }}{{ end }}
  {{- end }}
  {{- if not (or (regexMatch "[*?]" $pattern) (has (clean $pattern) $files)) }}
    {{- fail (printf "policy.include names %q, which is not in policyFiles" $pattern) }}
  {{- end }}
{{- end }}
{{- range $files }}
  {{- if not (has . $included) }}
    {{- fail (printf "policyFiles has %q, which no pattern of policy.include matches" .) }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "buildgate.checkRuleIds" }}
{{- $policies := include "buildgate.policies" . | fromJsonArray }}
{{- $ids := .Files.Get "files/rule-ids.txt" | trim | splitList "\n" }}
{{- range $policies }}
  {{- range .houseRules }}
    {{- if has .id $ids }}{{ fail (printf "the policy has two rules with the id %q" .id) }}{{ end }}
    {{- $ids = append $ids .id }}
  {{- end }}
{{- end }}
{{- range $policy := $policies }}
  {{- range prepend ($policy.namespaces | default list) $policy }}
    {{- range $id, $_ := .rules }}
      {{- if not (has $id $ids) }}{{ fail (printf "the policy's rules name the unknown rule id %q" $id) }}{{ end }}
    {{- end }}
  {{- end }}
  {{- range $policy.exemptions }}
    {{- if not (regexMatch (printf "(?m)%s" (include "buildgate.patternRegex" (list .rule "."))) (join "\n" $ids)) }}
      {{- fail (printf "an exemption of the policy names the unknown rule id %q" .rule) }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end }}

{{/* A ConfigMap's keys cannot hold a "/", so included files in folders are given their paths here. */}}
{{- define "buildgate.policyVolume" -}}
- name: policy
  configMap:
    name: buildgate-policy
    {{- $files := keys (.Values.policyFiles | default dict) | sortAlpha }}
    {{- if contains "/" (join "" $files) }}
    items:
      {{- $others := list "policy.yaml" (and .Values.sourcePolicy "source-policy.json") (and .Values.clientCA "client-ca.crt") }}
      {{- range concat (compact $others) $files }}
      - {key: {{ replace "/" "__" . | quote }}, path: {{ quote . }} }
      {{- end }}
    {{- end }}
{{- end }}
