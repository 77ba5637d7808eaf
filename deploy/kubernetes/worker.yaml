apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: { app: worker }
  template:
    metadata:
      labels: { app: worker }
    spec:
      enableServiceLinks: false
      terminationGracePeriodSeconds: 120 # longer than your runs, so that scaling down interrupts none
      securityContext: { runAsNonRoot: true }
      containers:
        - name: worker
          image: spanloom
          args: [worker, --workers, "1"]
          env:
            - name: SPANLOOM_PASSWORD
              valueFrom:
                secretKeyRef: { name: spanloom, key: password }
            - name: SPANLOOM_REDIS_URL
              value: redis://:$(SPANLOOM_PASSWORD)@valkey:6379/0
          resources:
            requests: { cpu: "1", memory: 1Gi }
