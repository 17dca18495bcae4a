# Generated from packages/site by `npm run crds`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: modalityaes.gantry.health
spec:
  group: gantry.health
  scope: Namespaced
  names:
    kind: ModalityAE
    plural: modalityaes
    singular: modalityae
    shortNames:
      - ae
      - aes
    categories:
      - gantry
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Site
          type: string
          jsonPath: .spec.site
        - name: AE Title
          type: string
          jsonPath: .spec.aeTitle
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Connection
          type: string
          jsonPath: .status.connection
        - name: Active
          type: integer
          jsonPath: .status.activeAssociations
        - name: Last Seen
          type: date
          jsonPath: .status.lastSeen
        - name: Last Refusal
          type: string
          jsonPath: .status.lastRefusal.reason
        - name: Address
          type: string
          jsonPath: .status.lastAddress
          priority: 1
        - name: Pool
          type: string
          jsonPath: .spec.pool
          priority: 1
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
      schema:
        openAPIV3Schema:
          description: A DICOM device of a HospitalSite in the same namespace, and what it
            may do.
          type: object
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              description: The device.
              type: object
              required:
                - site
                - aeTitle
              properties:
                site:
                  description: The HospitalSite that this device belongs to.
                  type: string
                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                      message: must be lower-case letters, digits, "-" and "."
                aeTitle:
                  description: The device's calling AE title; unique in its site.
                  type: string
                  pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                  maxLength: 16
                  x-kubernetes-validations:
                    - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                      message: an AE title is printable ASCII, with no backslash and no space at
                        either end
                modalities:
                  description: What the device performs. Orders that name no station are offered
                    by these.
                  type: array
                  default: []
                  maxItems: 32
                  items:
                    type: string
                    pattern: ^[A-Z0-9_ ]+$
                    maxLength: 16
                    x-kubernetes-validations:
                      - rule: self.matches("^[A-Z0-9_ ]+$")
                        message: must be a DICOM modality code, such as CT
                allow:
                  description: The services that the device may use.
                  type: array
                  default:
                    - Worklist
                    - MPPS
                    - Store
                    - Commit
                  maxItems: 6
                  items:
                    type: string
                    enum:
                      - Worklist
                      - MPPS
                      - Store
                      - Commit
                      - Query
                      - Retrieve
                address:
                  description: Where the device listens, for C-MOVE, forwarding and commitment
                    reports.
                  type: object
                  required:
                    - host
                    - port
                  properties:
                    host:
                      description: Host name or IP address.
                      type: string
                      minLength: 1
                      maxLength: 253
                    port:
                      description: TCP port.
                      type: integer
                      minimum: 1
                      maximum: 65535
                    tls:
                      description: Connect with TLS.
                      type: boolean
                      default: false
                sourceAddresses:
                  description: "The addresses and ranges that the device may call from. Empty:
                    any."
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: string
                    pattern: ^[0-9a-fA-F.:]+(\/[0-9]{1,3})?$
                    maxLength: 49
                    x-kubernetes-validations:
                      - rule: isIP(self) || isCIDR(self)
                        message: must be an IP address or a CIDR range
                tls:
                  description: Whether the device must call with TLS, or with TLS and a trusted
                    certificate.
                  type: string
                  default: Optional
                  enum:
                    - Optional
                    - Required
                    - Mutual
                maxAssociations:
                  description: Associations that one replica holds for the device; more are
                    refused as transient.
                  type: integer
                  minimum: 1
                load:
                  description: The device's expected load, which sets storescp's minimum replicas.
                  type: object
                  default: {}
                  properties:
                    associations:
                      description: Associations open at its peak.
                      type: integer
                      default: 1
                      minimum: 0
                      maximum: 1000
                pool:
                  description: Gives the devices of this pool their own storescp Deployment,
                    Service and HPA.
                  type: string
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                  maxLength: 20
                  x-kubernetes-validations:
                    - rule: self.matches("^[a-z0-9]([-a-z0-9]*[a-z0-9])?$")
                      message: must be lower-case letters, digits and "-"
                characterSet:
                  description: "The character set of answers to the device. Absent: the query's
                    own, or one that holds the text."
                  type: string
                  pattern: ^(ISO_IR
                    (6|192|(100|101|109|110|126|127|138|144|148|166|203|13))|GB18030|GBK|(ISO
                    2022 IR
                    (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))?(\\ISO
                    2022 IR
                    (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))+|ISO
                    2022 IR
                    (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))$
                  maxLength: 96
                  x-kubernetes-validations:
                    - rule: self.matches("^(ISO_IR
                        (6|192|(100|101|109|110|126|127|138|144|148|166|203|13))|GB18030|GBK|(ISO
                        2022 IR
                        (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))?(\\\\ISO
                        2022 IR
                        (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))+|ISO
                        2022 IR
                        (6|58|87|149|159|(100|101|109|110|126|127|138|144|148|166|203|13)))$")
                      message: must be a value of Specific Character Set, such as ISO_IR 100
                worklist:
                  description: The device's worklist and MPPS.
                  type: object
                  default: {}
                  properties:
                    scope:
                      description: "The steps that the device sees: all, those of its station, or of
                        its modalities."
                      type: string
                      default: All
                      enum:
                        - All
                        - Station
                        - Modalities
                    completeOnImages:
                      description: Whether the device's images complete a step for which no MPPS has
                        come.
                      type: boolean
                      default: true
                    mppsChecks:
                      description: Lenient takes an N-CREATE that lacks type 1 attributes, and skips
                        what an N-SET may not change.
                      type: string
                      default: Standard
                      enum:
                        - Standard
                        - Lenient
                storage:
                  description: How the archive treats the device's images.
                  type: object
                  default: {}
                  properties:
                    supply:
                      description: Values for the device's images that lack them.
                      type: object
                      default: {}
                      properties:
                        issuerOfPatientId:
                          description: "Issuer of Patient ID. Default: the site's."
                          type: string
                          minLength: 1
                          maxLength: 64
                        issuerOfAccessionNumber:
                          description: The item of Issuer of Accession Number Sequence.
                          type: object
                          properties:
                            namespace:
                              description: Local Namespace Entity ID.
                              type: string
                              minLength: 1
                              maxLength: 64
                            universalId:
                              description: Universal Entity ID.
                              type: string
                              minLength: 1
                              maxLength: 64
                            universalIdType:
                              description: Universal Entity ID Type.
                              type: string
                              default: ISO
                              enum:
                                - DNS
                                - EUI64
                                - ISO
                                - URI
                                - UUID
                                - X400
                                - X500
                          x-kubernetes-validations:
                            - rule: has(self.__namespace__) || has(self.universalId)
                              message: set namespace or universalId
                        institutionName:
                          description: Institution Name.
                          type: string
                          minLength: 1
                          maxLength: 64
                        departmentName:
                          description: Institutional Department Name.
                          type: string
                          minLength: 1
                          maxLength: 64
                    coercions:
                      description: Changes to the device's images, in order.
                      type: array
                      default: []
                      maxItems: 64
                      items:
                        type: object
                        required:
                          - attribute
                        properties:
                          attribute:
                            description: The keyword of the top-level text attribute to change.
                            type: string
                            pattern: ^[A-Za-z0-9]+$
                            maxLength: 64
                            x-kubernetes-validations:
                              - rule: self.matches("^[A-Za-z0-9]+$")
                                message: must be a keyword, such as StudyDescription
                          action:
                            description: "`Supply` sets the attribute only when it is absent or empty."
                            type: string
                            default: Set
                            enum:
                              - Set
                              - Supply
                              - Remove
                          value:
                            description: The new value. `{Keyword}` stands for the value of that attribute.
                            type: string
                            maxLength: 1024
                          when:
                            description: Conditions that must all hold.
                            type: array
                            default: []
                            maxItems: 8
                            items:
                              type: object
                              required:
                                - attribute
                                - matches
                              properties:
                                attribute:
                                  description: The keyword of the attribute to test.
                                  type: string
                                  pattern: ^[A-Za-z0-9]+$
                                  maxLength: 64
                                matches:
                                  description: "Its whole value, with the wildcards `*` and `?`. Empty: no value."
                                  type: string
                                  maxLength: 1024
                        x-kubernetes-validations:
                          - rule: (self.action == 'Remove') != has(self.value)
                            message: Set and Supply need a value, and Remove takes none
                    warnOnCoercion:
                      description: Answer B000 when an image was corrected or coerced.
                      type: boolean
                      default: false
                    warnOnQuarantine:
                      description: Answer B007, with the reason, when an image is held in quarantine.
                      type: boolean
                      default: false
                    missingPatientId:
                      description: "For an image with no Patient ID. Default: the site's."
                      type: string
                      enum:
                        - Accept
                        - Refuse
                        - Generate
                    generateIdWhenUnscheduled:
                      description: Replace the Patient ID of a study that has no order.
                      type: boolean
                      default: false
                    acceptUidMismatch:
                      description: Take an image whose SOP Instance UID is not its command's.
                      type: boolean
                      default: false
                    differingDuplicates:
                      description: "For a known SOP Instance UID with other content. Default: the
                        site's."
                      type: string
                      enum:
                        - Quarantine
                        - Replace
                        - Refuse
                    appendToAnyStudy:
                      description: "Exempt the device from the site's `append: SameDevice`."
                      type: boolean
                      default: false
                    onlyKnownInstances:
                      description: Refuse instances that the archive does not already hold.
                      type: boolean
                      default: false
                    seriesStoredDelaySeconds:
                      description: "How long a series must be quiet before it is announced. Default:
                        the site's."
                      type: integer
                      minimum: 0
                      maximum: 86400
                    commitmentReport:
                      description: Where a commitment report goes first. Only the last does without
                        `address`.
                      type: string
                      default: SameAssociation
                      enum:
                        - SameAssociation
                        - NewAssociation
                        - SameAssociationOnly
                requireSignature:
                  description: "Refuse the device's images unless they bear a valid, trusted
                    signature: any at the top level, or one that meets the
                    creator profile."
                  type: string
                  default: None
                  enum:
                    - None
                    - Any
                    - Creator
            status:
              description: What the operator and the services see.
              type: object
              properties:
                observedGeneration:
                  description: The generation that the operator last saw.
                  type: integer
                conditions:
                  description: "Accepted, and Ready: the running pods have this configuration."
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  items:
                    type: object
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - observedGeneration
                      - lastTransitionTime
                    properties:
                      type:
                        description: What the condition is about.
                        type: string
                      status:
                        description: Whether it holds.
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                      reason:
                        description: Why, in one word.
                        type: string
                      message:
                        description: Why, and what to do.
                        type: string
                      observedGeneration:
                        description: The generation that it was judged on.
                        type: integer
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        format: date-time
                connection:
                  description: "`Refused`: its last attempt was. `Unknown`: the services do not
                    answer."
                  type: string
                  enum:
                    - Connected
                    - Idle
                    - Refused
                    - NeverSeen
                    - Unknown
                activeAssociations:
                  description: Associations open now, over all replicas.
                  type: integer
                lastSeen:
                  description: Its last accepted association, to within a minute.
                  type: string
                  format: date-time
                lastAddress:
                  description: Where it last called from.
                  type: string
                lastRefusal:
                  description: The last association that was refused.
                  type: object
                  required:
                    - time
                    - reason
                    - message
                  properties:
                    time:
                      description: When, to within a minute.
                      type: string
                      format: date-time
                    reason:
                      description: Why, as a fixed word.
                      type: string
                    message:
                      description: Why, and what to do.
                      type: string
                storageEndpoint:
                  description: "Where the device should send images: its pool's Service, if it has
                    one."
                  type: string
