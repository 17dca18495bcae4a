# A site to try Gantry with: one replica of everything, and no high availability.
# It needs the Secret trial-database; see docs/kubernetes/install.md.
apiVersion: gantry.health/v1alpha1
kind: HospitalSite
metadata:
  name: trial
spec:
  timeZone: Europe/Berlin
  issuerOfPatientId: TRIAL
  database:
    secretName: trial-database
    connections: 5
  kafka:
    brokers: [trial-kafka:9092]
    partitions: 1
  blobStore:
    volumeClaimName: trial-images
  pods:
    replicas: 1
  services:
    storescp:
      maxReplicas: 1
---
apiVersion: gantry.health/v1alpha1
kind: ModalityAE
metadata:
  name: ct-1
spec:
  site: trial
  aeTitle: CT01
  modalities: [CT]
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: trial-images
spec:
  # Enough on a cluster of one node. With more nodes it must be ReadWriteMany.
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
