# Builds pull from and push to the company's registries. Namespaces with GPUs may also use NVIDIA's.
apiVersion: buildgate.dev/v1
kind: Policy
images:
  allowedRegistries: [registry.example.com, registry.redhat.io, "image-registry.openshift-image-registry.svc:5000"]
namespaces:
  - selector: { matchLabels: { example.com/gpu: "true" } }
    continue: true
    add:
      images: { allowedRegistries: [nvcr.io/nvidia] }
