apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: secrets-as-volumes.yaml
cases:
  - name: a volume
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
              - name: npm
                source: { type: Secret, secret: { secretName: npm-token } }
                mounts: [{ destinationPath: /run/npm }]
  - name: a variable
    expect: deny
    rules: [secrets-as-volumes, secret-in-env]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy:
          dockerStrategy:
            env: [{ name: NPM_TOKEN, valueFrom: { secretKeyRef: { name: npm-token, key: token } } }]
