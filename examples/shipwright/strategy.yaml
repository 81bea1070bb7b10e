# A small strategy that runs buildah. Its mount lacks "readOnly: true", so no Build can put a Secret there.
apiVersion: shipwright.io/v1beta1
kind: ClusterBuildStrategy
metadata:
  name: buildah
spec:
  parameters:
    - name: dockerfile
      description: The path of the Dockerfile, from the context folder.
      default: Dockerfile
  volumes:
    - name: entitlement
      overridable: true
      emptyDir: {}
  steps:
    - name: build
      image: quay.io/containers/buildah
      workingDir: $(params.shp-source-context)
      securityContext: { privileged: true }
      command: [buildah, build]
      args:
        - --file=$(params.dockerfile)
        - --tag=oci:$(params.shp-output-directory)
        - --volume=/mnt/entitlement:/etc/pki/entitlement:ro
        - .
      volumeMounts:
        - name: entitlement
          mountPath: /mnt/entitlement
