# Builds in labelled namespaces get the company's CA, and may not mount certificates of their own.
# Label a namespace only once it holds the ConfigMap: without it, every build there would stall.
apiVersion: buildgate.dev/v1
kind: Policy
namespaces:
  - selector: { matchLabels: { example.com/corporate-ca: "true" } }
    continue: true
    add:
      volumes:
        deniedDestinations: [/etc/pki/ca-trust, /etc/ssl]
        defaults:
          - name: corporate-ca
            source: { type: ConfigMap, configMap: { name: corporate-ca } }
            mounts: [{ destinationPath: /etc/pki/ca-trust/source/anchors }]
