# A counter that has only just appeared shows no increase: `X unless X offset` counts it too.
groups:
  - name: gantry
    rules:
      - alert: GantryServiceDown
        expr: max by (namespace, site, workload) (up{job="gantry", site!=""}) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No pod of {{ $labels.workload }} answers in {{ $labels.namespace }}/{{ $labels.site }}.
          runbook_url: docs/runbook.md#gantryservicedown
      - alert: GantrySiteNotReady
        expr: max by (site_namespace, site) (gantry_site_ready) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: HospitalSite {{ $labels.site_namespace }}/{{ $labels.site }} is not Ready.
          runbook_url: docs/runbook.md#gantrysitenotready
      - alert: GantryModalityNotReady
        expr: max by (site_namespace, site, device) (gantry_modality_ready) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: ModalityAE {{ $labels.site_namespace }}/{{ $labels.device }} is not in force.
          runbook_url: docs/runbook.md#gantrymodalitynotready
      - alert: GantryOperatorDown
        expr: absent(gantry_operator_leader == 1)
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: No replica of the Gantry operator leads.
          runbook_url: docs/runbook.md#gantryoperatordown
      - alert: GantryConfigurationRejected
        expr: max by (namespace, site, service) (gantry_configuration_rejected) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} of {{ $labels.namespace }}/{{ $labels.site }} keeps an old configuration or certificate."
          runbook_url: docs/runbook.md#gantryconfigurationrejected
      - alert: GantryCertificateExpiring
        expr: |
          min by (namespace, site, certificate) (gantry_certificate_expiry_timestamp_seconds)
            - time() < 14 * 86400
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.certificate }} certificate of {{ $labels.namespace }}/{{ $labels.site }} expires within 14 days.
          runbook_url: docs/runbook.md#gantrycertificateexpiring
      - alert: GantryStorageFailing
        expr: |
          sum by (namespace, site) (
            increase(gantry_store_refusals_total{reason="storage-failed"}[10m]) > 0
            or (gantry_store_refusals_total{reason="storage-failed"} unless gantry_store_refusals_total{reason="storage-failed"} offset 10m)
          )
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The archive of {{ $labels.namespace }}/{{ $labels.site }} cannot keep images.
          runbook_url: docs/runbook.md#gantrystoragefailing
      - alert: GantryStorageFilling
        expr: |
          min by (namespace, site) (gantry_storage_free_bytes / gantry_storage_size_bytes) < 0.15
          or min by (namespace, site) (
            predict_linear(gantry_storage_free_bytes[2d], 14 * 86400) and gantry_storage_free_bytes offset 1d
          ) < 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The image volume of {{ $labels.namespace }}/{{ $labels.site }} is nearly full, or will be within two weeks.
          runbook_url: docs/runbook.md#gantrystoragefilling
      - alert: GantryDeviceRefused
        expr: |
          sum by (namespace, site, device, reason) (
            increase(gantry_association_refusals_total{device!="unknown"}[10m]) > 0
            or (gantry_association_refusals_total{device!="unknown"} unless gantry_association_refusals_total{device!="unknown"} offset 10m)
          )
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.site }} refuses {{ $labels.device }} ({{ $labels.reason }})."
          runbook_url: docs/runbook.md#gantrydevicerefused
      - alert: GantryHL7MessagesRefused
        expr: |
          sum by (namespace, site, sender) (
            increase(gantry_hl7_acks_total{code!~"AA|CA"}[10m]) > 0
            or (gantry_hl7_acks_total{code!~"AA|CA"} unless gantry_hl7_acks_total{code!~"AA|CA"} offset 10m)
          )
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.site }} refuses HL7 messages from {{ $labels.sender }}."
          runbook_url: docs/runbook.md#gantryhl7messagesrefused
      - alert: GantryDependencyDown
        expr: min by (namespace, site, dependency) (gantry_dependency_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.site }} cannot use its {{ $labels.dependency }}."
          runbook_url: docs/runbook.md#gantrydependencydown
      - alert: GantryDependencyMisconfigured
        expr: max by (namespace, site, dependency) (gantry_dependency_warnings) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.dependency }} of {{ $labels.namespace }}/{{ $labels.site }} has a setting that should be changed.
          runbook_url: docs/runbook.md#gantrydependencymisconfigured
      - alert: GantryOutboxStalled
        expr: max by (namespace, site, service) (gantry_outbox_age_seconds) > 120
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: Events of {{ $labels.service }} in {{ $labels.namespace }}/{{ $labels.site }} do not reach Kafka.
          runbook_url: docs/runbook.md#gantryoutboxstalled
      - alert: GantryConsumerLagging
        expr: |
          max by (namespace, site, service) (gantry_consumer_lag_seconds) > 120
          or max by (namespace, site, service) (min_over_time(gantry_consumer_lag_events[7m])) > 1000
        for: 3m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} of {{ $labels.namespace }}/{{ $labels.site }} is behind on its events."
          runbook_url: docs/runbook.md#gantryconsumerlagging
      - alert: GantryEventsLost
        expr: max by (namespace, site, service, topic) (gantry_lost_events) > 0
        labels: { severity: critical }
        annotations:
          summary: Kafka dropped events of {{ $labels.topic }} before {{ $labels.service }} had applied them.
          runbook_url: docs/runbook.md#gantryeventslost
      - alert: GantryEventsParked
        expr: max by (namespace, site, service) (gantry_parked_events) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} of {{ $labels.namespace }}/{{ $labels.site }} has events that it cannot apply."
          runbook_url: docs/runbook.md#gantryeventsparked
      - alert: GantryImagesQuarantined
        expr: max by (namespace, site, reason) (gantry_quarantine_images) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Images of {{ $labels.namespace }}/{{ $labels.site }} wait in quarantine ({{ $labels.reason }}).
          runbook_url: docs/runbook.md#gantryimagesquarantined
      - alert: GantryPatientsInDoubt
        expr: |
          max by (namespace, site) (gantry_patient_reviews) > 0
          or max by (namespace, site) (gantry_doubted_series) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Records of {{ $labels.namespace }}/{{ $labels.site }} may be in the wrong chart, and wait for a person.
          runbook_url: docs/runbook.md#gantrypatientsindoubt
      - alert: GantryFilesDamaged
        expr: max by (namespace, site, state) (gantry_damaged_files) > 0
        labels: { severity: critical }
        annotations:
          summary: Stored images of {{ $labels.namespace }}/{{ $labels.site }} are {{ $labels.state }}.
          runbook_url: docs/runbook.md#gantryfilesdamaged
      - alert: GantryJobsDelayed
        expr: max by (namespace, site, service, kind) (gantry_job_delay_seconds) > 900
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Jobs of the kind {{ $labels.kind }} wait for their turn in {{ $labels.namespace }}/{{ $labels.site }}.
          runbook_url: docs/runbook.md#gantryjobsdelayed
      - alert: GantrySigningStalled
        expr: |
          max by (namespace, site) (gantry_signing_backlog) > 0
          unless sum by (namespace, site) (rate(gantry_signatures_total{purpose="image"}[10m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Images of {{ $labels.namespace }}/{{ $labels.site }} wait for a signature, and none is made.
          runbook_url: docs/runbook.md#gantrysigningstalled
      - alert: GantryForwardsFailed
        expr: max by (namespace, site, device) (gantry_forwards{state="failed"}) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.site }} has given up forwarding images to {{ $labels.device }}."
          runbook_url: docs/runbook.md#gantryforwardsfailed
      - alert: GantryHL7RouteStalled
        expr: max by (namespace, site, route) (gantry_hl7_outbound_oldest_seconds) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: HL7 messages of {{ $labels.namespace }}/{{ $labels.site }} wait on route {{ $labels.route }}.
          runbook_url: docs/runbook.md#gantryhl7routestalled
      - alert: GantryAuditForwardingStalled
        expr: max by (namespace, site) (gantry_audit_forwarding_backlog) > 1000
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Audit events of {{ $labels.namespace }}/{{ $labels.site }} do not reach the audit repository.
          runbook_url: docs/runbook.md#gantryauditforwardingstalled
