# Tekton copies a Task's labels and annotations to its pod, and puts "step-" before each step's name.
apiVersion: tekton.dev/v1
kind: Task
metadata:
  name: buildah-with-volumes
  labels:
    buildgate.dev/build: "true"
  annotations:
    buildgate.dev/containers: step-build
    buildgate.dev/volumes: |
      - name: token
        source: {type: Secret, secret: {secretName: npm-token}}
        mounts: [{destinationPath: /run/npm}]
spec:
  params:
    - name: image
  workspaces:
    - name: source
  steps:
    - name: build
      image: quay.io/buildah/stable
      securityContext: { privileged: true }
      workingDir: $(workspaces.source.path)
      env:
        - { name: IMAGE, value: $(params.image) }
      script: |
        buildah build -t "$IMAGE" .
        buildah push "$IMAGE"
      volumeMounts:
        - { name: storage, mountPath: /var/lib/containers }
  volumes:
    - { name: storage, emptyDir: {} }
