apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    git:
      uri: https://git.example.com/team/shop.git
  strategy:
    sourceStrategy:
      from: { kind: ImageStreamTag, name: "nodejs:22-ubi9", namespace: openshift }
      volumes:
        - name: npm
          source: { type: Secret, secret: { secretName: npm } }
          mounts: [{ destinationPath: /run/npm }]
