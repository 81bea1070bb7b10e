apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: corporate-ca-volume.yaml
cases:
  - name: a labelled namespace gets the volume
    namespaceLabels: { example.com/corporate-ca: "true" }
    defaults: [corporate-ca]
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
  - name: another does not
    defaults: []
    expect: allow
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy: { dockerStrategy: {} }
  - name: certificates of the build's own
    namespaceLabels: { example.com/corporate-ca: "true" }
    expect: deny
    rules: [destination-denied]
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
                  type: ConfigMap
                  configMap: { name: my-ca }
                mounts: [{ destinationPath: /etc/ssl/certs }]
