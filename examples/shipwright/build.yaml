apiVersion: shipwright.io/v1beta1
kind: Build
metadata:
  name: shop
spec:
  source:
    type: Local
    local: {}
  strategy:
    kind: ClusterBuildStrategy
    name: buildah
  volumes:
    - name: entitlement
      secret:
        secretName: entitlement
  output:
    image: registry.example.com/team/shop
