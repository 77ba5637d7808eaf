# Needs KEDA. The list holds an entry for each unfinished run, up to 1,000.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef:
    name: worker
  pollingInterval: 10
  cooldownPeriod: 120
  minReplicaCount: 0
  maxReplicaCount: 50
  triggers:
    - type: redis
      metadata:
        address: valkey.spanloom.svc.cluster.local:6379
        passwordFromEnv: SPANLOOM_PASSWORD
        listName: spanloom:backlog
        listLength: "4"
