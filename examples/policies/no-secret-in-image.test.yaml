apiVersion: buildgate.dev/v1
kind: PolicyTest
policy: no-secret-in-image.yaml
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
  - name: an input that the Dockerfile copies
    expect: deny
    rules: [secret-in-layer]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source:
          dockerfile: |
            FROM registry.example.com/base/node:22
            COPY . /app
          secrets: [{ secret: { name: npm-token } }]
        strategy: { dockerStrategy: {} }
  - name: a variable
    expect: deny
    rules: [secret-in-env]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source: { binary: {} }
        strategy:
          dockerStrategy:
            env: [{ name: NPM_TOKEN, valueFrom: { secretKeyRef: { name: npm-token, key: token } } }]
  - name: a copy of a volume's file
    expect: deny
    rules: [secret-in-image]
    object:
      apiVersion: build.openshift.io/v1
      kind: BuildConfig
      metadata: { name: shop }
      spec:
        source:
          dockerfile: |
            FROM registry.example.com/base/node:22
            RUN cp /run/npm/npmrc /app/.npmrc
        strategy:
          dockerStrategy:
            volumes:
              - name: npm
                source: { type: Secret, secret: { secretName: npm-token } }
                mounts: [{ destinationPath: /run/npm }]
