# Builds in entitled namespaces get the RHEL entitlement, and no other build may use the driver that shares it.
# The builder service account of such a namespace needs the right to use the SharedSecret.
apiVersion: buildgate.dev/v1
kind: Policy
volumes:
  allowedCSIDrivers: []
namespaces:
  - selector: { matchLabels: { example.com/entitled: "true" } }
    continue: true
    add:
      volumes:
        allowedCSIDrivers: [csi.sharedresource.openshift.io]
        defaults:
          - name: entitlement
            source:
              type: CSI
              csi:
                driver: csi.sharedresource.openshift.io
                readOnly: true
                volumeAttributes: { sharedSecret: rhel }
            mounts: [{ destinationPath: /etc/pki/entitlement }]
