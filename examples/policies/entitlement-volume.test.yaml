apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: entitlement-volume.yaml
cases:
  - name: an entitled build gets the volume
    namespaceLabels: { example.com/entitled: "true" }
    defaults: [entitlement]
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
  - name: another build does not
    defaults: []
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
  - name: and may not mount it itself
    expect: deny
    rules: [csi-driver-denied]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy:
          dockerStrategy:
            volumes:
              - name: own
                source:
                  type: CSI
                  csi:
                    {
                      driver: csi.sharedresource.openshift.io,
                      readOnly: true,
                      volumeAttributes: { sharedSecret: rhel },
                    }
                mounts: [{ destinationPath: /etc/pki/entitlement }]
  - name: an entitled build's own volume wins
    namespaceLabels: { example.com/entitled: "true" }
    defaults: []
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy:
          dockerStrategy:
            volumes:
              - name: own
                source:
                  type: CSI
                  csi:
                    {
                      driver: csi.sharedresource.openshift.io,
                      readOnly: true,
                      volumeAttributes: { sharedSecret: rhel },
                    }
                mounts: [{ destinationPath: /etc/pki/entitlement }]
