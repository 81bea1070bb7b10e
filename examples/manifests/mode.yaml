# OpenShift accepts this BuildConfig, and its Builds stay New forever.
apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    binary: {}
  strategy:
    dockerStrategy:
      volumes:
        - name: npm
          source:
            type: Secret
            secret:
              secretName: npm-login
              defaultMode: 644
          mounts:
            - destinationPath: /run/npm
