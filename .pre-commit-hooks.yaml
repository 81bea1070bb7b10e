- id: buildgate
  name: buildgate
  description: Refuses OpenShift BuildConfigs and Builds that can never run.
  language: node
  entry: buildgate check --as-found
  files: \.(ya?ml|json)$
  # One run sees all the files, and so the Secrets and ConfigMaps beside a build.
  require_serial: true
