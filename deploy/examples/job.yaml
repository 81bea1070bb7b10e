# A buildah Job whose RUN steps can read a Secret that ends up in no layer. First:
#   kubectl create secret generic npm-token --from-literal=token=example
apiVersion: batch/v1
kind: Job
metadata:
  name: buildah-with-volumes
spec:
  backoffLimit: 0
  template:
    # The label and annotations go on the pod, not on the Job.
    metadata:
      labels:
        buildgate.dev/build: "true"
      annotations:
        buildgate.dev/volumes: |
          - name: token
            source: {type: Secret, secret: {secretName: npm-token}}
            mounts: [{destinationPath: /run/npm}]
    spec:
      restartPolicy: Never
      containers:
        - name: build
          image: quay.io/buildah/stable
          securityContext: { privileged: true }
          workingDir: /workspace
          command: [sh, -ec]
          args:
            - |
              printf 'FROM docker.io/library/busybox\nRUN test -s /run/npm/token\n' > Containerfile
              buildah build -t example .
          volumeMounts:
            - { name: workspace, mountPath: /workspace }
            - { name: storage, mountPath: /var/lib/containers }
      volumes:
        - { name: workspace, emptyDir: {} }
        - { name: storage, emptyDir: {} }
