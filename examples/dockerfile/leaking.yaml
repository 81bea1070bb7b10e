apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: shop
spec:
  source:
    binary: {}
    dockerfile: |
      FROM docker.io/library/node:22 AS build
      WORKDIR /app
      COPY . .
      RUN cp /run/npm/.npmrc .npmrc && npm ci
      FROM docker.io/library/node:22-slim
      COPY --from=build /app /srv
  strategy:
    dockerStrategy:
      volumes:
        - name: npm
          source: { type: Secret, secret: { secretName: npm } }
          mounts: [{ destinationPath: /run/npm }]
