- id: buildgate
  name: buildgate
  description: Refuses OpenShift BuildConfigs and Builds that can never run.
  language: node
  entry: buildgate check --as-found
  files: (?i)\.(ya?ml|json|j2|jinja2?)$
  # One run sees all the files, and so the Secrets and ConfigMaps beside a build.
  require_serial: true
- id: buildgate-all
  name: buildgate
  description: The same for the whole repository, so that a changed Dockerfile, chart or Secret is held against its builds.
  language: node
  entry: buildgate check
  files: (?i)\.(ya?ml|json|j2|jinja2?|tpl)$|dockerfile|containerfile|jenkinsfile|kustomization|\.(git|docker|container|s2i)ignore$|\.s2i/
  pass_filenames: false
