# Needs the Strimzi operator.
apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: general-events
  labels:
    strimzi.io/cluster: general-events
spec:
  replicas: 3
  roles: [controller, broker]
  storage:
    type: persistent-claim
    size: 50Gi
    deleteClaim: false
---
apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: general-events
spec:
  kafka:
    listeners:
      - name: tls
        port: 9093
        type: internal
        tls: true
        authentication:
          type: scram-sha-512
    authorization:
      type: simple
    config:
      default.replication.factor: 3
      min.insync.replicas: 2
      offsets.topic.replication.factor: 3
      auto.create.topics.enable: false
  entityOperator:
    userOperator: {}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: general-gantry
  labels:
    strimzi.io/cluster: general-events
spec:
  authentication:
    type: scram-sha-512
  authorization:
    type: simple
    # Topics and groups begin with gantry.NAMESPACE.SITE.
    acls:
      - resource: { type: topic, name: gantry.imaging.general., patternType: prefix }
        operations: [Create, Describe, Read, Write]
      - resource: { type: group, name: gantry.imaging.general., patternType: prefix }
        operations: [Describe, Read]
