apiVersion: buildgate.dev/v1
kind: Policy
mode: enforce
