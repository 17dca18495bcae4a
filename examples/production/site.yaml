# A hospital's site, in the namespace `imaging`, on CloudNativePG, Strimzi and S3.
# Replace the addresses and host names, and create the Secrets general-s3 and general-https.
apiVersion: gantry.health/v1alpha1
kind: HospitalSite
metadata:
  name: general
spec:
  timeZone: Europe/Berlin
  issuerOfPatientId: GENERAL

  database:
    # CloudNativePG writes both Secrets.
    secretName: general-db-app
    caSecretName: general-db-ca
  kafka:
    brokers: [general-events-kafka-bootstrap:9093]
    # Strimzi writes both Secrets.
    tls:
      caSecretName: general-events-cluster-ca-cert
    sasl:
      username: general-gantry
      secretName: general-gantry
  blobStore:
    s3:
      bucket: general-images
      endpoint: https://s3.hospital.example
      secretName: general-s3

  exposure:
    serviceType: LoadBalancer
    sourceRanges: [198.51.100.0/24]
    hl7: { address: 192.0.2.10 }
    worklist: { address: 192.0.2.11, port: 104 }
    storage: { address: 192.0.2.12, port: 104 }
    ingress:
      host: imaging.hospital.example
      tlsSecretName: general-https
  networkPolicy:
    httpNamespaces: [ingress]
    metricsNamespaces: [monitoring]
  network:
    # The pod network, from which the Ingress controller calls.
    httpProxies: [10.244.0.0/16]
  http:
    publicUrl: https://imaging.hospital.example
  oidc:
    issuer: https://login.hospital.example/realms/general
    audience: gantry
  telemetry:
    otlpEndpoint: http://otel-collector.monitoring:4318

  pods:
    placement: { spread: Required }
  services:
    storescp:
      maxReplicas: 12
      resources:
        requests: { cpu: 1, memory: 1Gi }
        limits: { memory: 2Gi }
    fhir-api:
      maxReplicas: 6
  pools:
    - name: breast
      maxReplicas: 4
      endpoint: { address: 192.0.2.13, port: 104 }
