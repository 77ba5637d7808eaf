# kubectl --namespace spanloom port-forward service/flower 5555
apiVersion: v1
kind: Service
metadata:
  name: flower
spec:
  selector: { app: flower }
  ports:
    - port: 5555
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: flower
spec:
  replicas: 1
  selector:
    matchLabels: { app: flower }
  template:
    metadata:
      labels: { app: flower }
    spec:
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: flower
          image: spanloom
          args: [flower, --address, 0.0.0.0, --port, "5555"]
          env:
            - name: SPANLOOM_PASSWORD
              valueFrom:
                secretKeyRef: { name: spanloom, key: password }
            - name: SPANLOOM_REDIS_URL
              value: redis://:$(SPANLOOM_PASSWORD)@valkey:6379/0
            - name: SPANLOOM_FLOWER_LOGIN
              valueFrom:
                secretKeyRef: { name: spanloom, key: flower-login }
          ports:
            - containerPort: 5555
          readinessProbe:
            httpGet: { path: /healthcheck, port: 5555 }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
