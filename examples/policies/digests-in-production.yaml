# In production every base image is pinned by its digest. Elsewhere a tag will do.
apiVersion: buildgate.dev/v1
kind: Policy
rules:
  image-digest: "off"
namespaces:
  - selector: { matchLabels: { example.com/tier: production } }
    continue: true
    rules: { image-digest: error }
houseRules:
  - id: image-digest
    expression: build.images.all(image, image.digest != "")
    message: Pin the image by its digest, as in registry.example.com/base/node@sha256:<digest>.
