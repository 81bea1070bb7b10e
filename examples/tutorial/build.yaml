apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    git:
      uri: https://git.example.com/team/shop.git
  strategy:
    dockerStrategy:
      volumes:
        - name: login
          source:
            type: Secret
            secret:
              secretName: library-login
              defaultMode: 644
          mounts:
            - destinationPath: /run/login
  output:
    to:
      kind: ImageStreamTag
      name: shop:latest
