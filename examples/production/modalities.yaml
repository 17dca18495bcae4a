apiVersion: gantry.health/v1alpha1
kind: ModalityAE
metadata:
  name: emergency-ct
spec:
  site: general
  aeTitle: ED_CT
  modalities: [CT]
  sourceAddresses: [198.51.100.21]
  address: { host: 198.51.100.21, port: 104 }
  load: { associations: 8 }
---
# It sends to the pool's address, so its studies of several gigabytes never hold up the CT.
apiVersion: gantry.health/v1alpha1
kind: ModalityAE
metadata:
  name: tomosynthesis
spec:
  site: general
  aeTitle: TOMO01
  modalities: [MG]
  sourceAddresses: [198.51.100.22]
  address: { host: 198.51.100.22, port: 104 }
  pool: breast
  maxAssociations: 4
  load: { associations: 4 }
---
apiVersion: gantry.health/v1alpha1
kind: ModalityAE
metadata:
  name: reading-room
spec:
  site: general
  aeTitle: READING01
  allow: [Query, Retrieve, Store]
  sourceAddresses: [198.51.100.128/28]
  address: { host: 198.51.100.130, port: 11112 }
