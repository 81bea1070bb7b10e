# Every way in which buildgate can see a secret reach an image is an error. The remedy is always a build volume.
apiVersion: buildgate.dev/v1
kind: Policy
rules:
  secret-in-image: error # copied from a volume, or written from a variable
  secret-in-layer: error # an input Secret, which is copied with the source
  secret-in-env: error # stays in the image's configuration
  secret-in-build-arg: error # stays in the image's history
  secret-in-s2i-environment: error # only `check` can see that file
  secret-in-config-map: error # only `check` and `audit` can see the ConfigMap
