# One PostgreSQL, with no replica and no backup: for a trial only.
apiVersion: v1
kind: Service
metadata:
  name: trial-postgres
spec:
  selector: { app: trial-postgres }
  ports:
    - { name: postgres, port: 5432 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: trial-postgres
spec:
  podSelector:
    matchLabels: { app: trial-postgres }
  ingress:
    - from:
        - podSelector:
            matchLabels: { gantry.health/site: trial }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: trial-postgres
spec:
  serviceName: trial-postgres
  selector:
    matchLabels: { app: trial-postgres }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 5Gi
  template:
    metadata:
      labels: { app: trial-postgres }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: postgres
          image: postgres:18
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql }
          readinessProbe:
            exec: { command: [pg_isready, --host=127.0.0.1] }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
          env:
            - { name: POSTGRES_USER, value: gantry }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: trial-database, key: password }
