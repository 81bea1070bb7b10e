apiVersion: buildgate.dev/v1
kind: Policy
namespaces:
  - match: ["ml-*"]
    continue: true
    add:
      images: { allowedRegistries: [nvcr.io] }
