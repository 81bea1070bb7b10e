apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    dockerfile: |
      FROM registry.access.redhat.com/ubi9/nodejs-20
      RUN cat ~/.npmrc
  strategy:
    dockerStrategy:
      volumes:
        - name: npm
          source: { type: Secret, secret: { secretName: npm } }
          mounts: [{ destinationPath: /opt/app-root/src/.npmrc }]
