# A secret reaches a build only as a volume, which never becomes part of a layer.
apiVersion: buildgate.dev/v1
kind: Policy
rules:
  secret-in-layer: error
houseRules:
  # A variable stays in the image's configuration, and a build argument in its history.
  - id: no-secret-in-variables
    expression: '!build.secrets.exists(secret, secret.use in ["env", "buildArg"])'
    message: Mount the Secret as a volume, and read it in the RUN step that needs it.
