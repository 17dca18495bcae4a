# Needs the CloudNativePG operator. Add its backups: see docs/kubernetes/backup.md.
apiVersion: postgresql.cnpg.io/v1
kind: Cluster
metadata:
  name: general-db
spec:
  instances: 3
  bootstrap:
    initdb:
      database: gantry
      owner: gantry
  postgresql:
    # An acknowledged image must survive a failover, so a commit waits for a standby.
    synchronous:
      method: any
      number: 1
    parameters:
      # spec.database.connections for each pod at maxReplicas, and room for a rollout.
      max_connections: "500"
  storage:
    size: 200Gi
