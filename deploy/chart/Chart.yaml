apiVersion: v2
name: buildgate
description: Admission webhook for OpenShift build volumes. One release serves a whole cluster.
type: application
version: 0.1.0
appVersion: 0.1.0
