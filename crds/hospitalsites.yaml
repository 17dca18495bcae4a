# Generated from packages/site by `npm run crds`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: hospitalsites.gantry.health
spec:
  group: gantry.health
  scope: Namespaced
  names:
    kind: HospitalSite
    plural: hospitalsites
    singular: hospitalsite
    shortNames:
      - site
      - sites
    categories:
      - gantry
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Pods
          type: integer
          jsonPath: .status.readyReplicas
        - name: Devices
          type: integer
          jsonPath: .status.devices
        - name: Storage
          type: string
          jsonPath: .status.endpoints.storage
        - name: Worklist
          type: string
          jsonPath: .status.endpoints.worklist
          priority: 1
        - name: HL7
          type: string
          jsonPath: .status.endpoints.hl7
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
          description: "One hospital's imaging workflow: HL7, worklist, archive, signer,
            audit and FHIR."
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
              description: The site as it should be.
              type: object
              properties:
                timeZone:
                  description: The IANA zone of every time that comes without an offset.
                  type: string
                  default: UTC
                  maxLength: 64
                issuerOfPatientId:
                  description: The issuer of a patient ID that comes without one.
                  type: string
                  default: ""
                  maxLength: 64
                assigningAuthorities:
                  description: The issuers of patient IDs that go by more than one name.
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        description: Its HL7 namespace and its Issuer of Patient ID.
                        type: string
                        pattern: ^[^\\]*$
                        minLength: 1
                        maxLength: 64
                        x-kubernetes-validations:
                          - rule: self.matches("^[^\\\\]*$")
                            message: must not hold a backslash
                      otherNames:
                        description: Other spellings that systems use for it.
                        type: array
                        default: []
                        maxItems: 16
                        items:
                          type: string
                          pattern: ^[^\\]*$
                          minLength: 1
                          maxLength: 64
                      oid:
                        description: Its universal ID in HL7 and DICOM; in FHIR, the system `urn:oid:`
                          with it.
                        type: string
                        pattern: ^[0-2](\.(0|[1-9][0-9]*)){2,}$
                        maxLength: 64
                        x-kubernetes-validations:
                          - rule: self.matches("^[0-2](\\.(0|[1-9][0-9]*)){2,}$")
                            message: must be an OID, such as 2.999.1
                      system:
                        description: The `system` of its identifiers in FHIR.
                        type: string
                        pattern: ^(https?:\/\/|urn:)[!-~]+$
                        maxLength: 256
                        x-kubernetes-validations:
                          - rule: self.matches("^(https?:\\/\\/|urn:)[!-~]+$")
                            message: must be a URL or a URN
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each assigning authority needs a name of its own
                unknownCallers:
                  description: What happens to a calling AE title that no ModalityAE declares.
                  type: string
                  default: Reject
                  enum:
                    - Reject
                    - Accept
                hl7:
                  description: The HL7 v2 interface.
                  type: object
                  default: {}
                  properties:
                    senders:
                      description: Settings by sending system. The first that matches MSH-3 and MSH-4
                        applies.
                      type: array
                      default: []
                      maxItems: 64
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: Names the sender in the journal, in metrics and in routes.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 63
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          application:
                            description: "Its MSH-3.1. Default: any."
                            type: string
                            maxLength: 227
                          facility:
                            description: "Its MSH-4.1. Default: any."
                            type: string
                            maxLength: 227
                          allowedAddresses:
                            description: "The addresses and CIDR ranges that it may send from. Empty: any."
                            type: array
                            default: []
                            maxItems: 64
                            items:
                              type: string
                              pattern: ^[0-9a-fA-F.:]+(\/[0-9]{1,3})?$
                              maxLength: 49
                          tls:
                            description: Whether it must use TLS, and with `Mutual` show a trusted
                              certificate.
                            type: string
                            default: Optional
                            enum:
                              - Optional
                              - Required
                              - Mutual
                          certificateName:
                            description: The common name of the trusted certificate that it must show.
                            type: string
                            minLength: 1
                            maxLength: 253
                          messagesPerSecond:
                            description: "Its budget over all replicas; a message beyond it gets AR.
                              Default: none."
                            type: integer
                            minimum: 1
                            maximum: 1000000
                          characterSet:
                            description: "Applies where MSH-18 is empty. Default: UTF-8 if valid, else
                              Windows-1252."
                            type: string
                            enum:
                              - UTF-8
                              - ISO-8859-1
                              - ISO-8859-2
                              - ISO-8859-3
                              - ISO-8859-4
                              - ISO-8859-5
                              - ISO-8859-6
                              - ISO-8859-7
                              - ISO-8859-8
                              - ISO-8859-9
                              - ISO-8859-15
                              - Windows-1250
                              - Windows-1251
                              - Windows-1252
                              - Windows-1253
                              - Windows-1254
                              - Windows-1255
                              - Windows-1256
                              - Windows-1257
                              - Shift_JIS
                              - EUC-JP
                              - ISO-2022-JP
                              - EUC-KR
                              - GB18030
                              - Big5
                          overrideCharacterSet:
                            description: Apply `characterSet` whatever MSH-18 says.
                            type: boolean
                            default: false
                          ackMode:
                            description: "`AsRequested` follows MSH-15 and MSH-16. `Original` is one AA, AE
                              or AR; `Commit` one CA, CE or CR."
                            type: string
                            default: AsRequested
                            enum:
                              - AsRequested
                              - Original
                              - Commit
                              - Both
                              - None
                          whenUnavailable:
                            description: "While the database is down: answer AR, answer AE, or close without
                              an answer."
                            type: string
                            default: Reject
                            enum:
                              - Reject
                              - Error
                              - Close
                          issuerOfPatientId:
                            description: "Chooses among the IDs in PID-3, and issues one that names none.
                              Default: the site's."
                            type: string
                            maxLength: 64
                          patientIdType:
                            description: "The identifier type (PID-3.5) to prefer. Default: MR or PI."
                            type: string
                            minLength: 1
                            maxLength: 16
                          updatePatients:
                            description: "False: the sender's PID segments register new patients, but change
                              no known one."
                            type: boolean
                            default: true
                          defaultModality:
                            description: Makes an order that names no modality an imaging order of this one.
                            type: string
                            pattern: ^[A-Z0-9_]+$
                            maxLength: 16
                            x-kubernetes-validations:
                              - rule: self.matches("^[A-Z0-9_]+$")
                                message: must be a DICOM modality, such as CT
                          modalityCodes:
                            description: The sender's own codes for modalities.
                            type: array
                            default: []
                            maxItems: 256
                            items:
                              type: object
                              required:
                                - code
                              properties:
                                code:
                                  description: What the sender writes for the modality.
                                  type: string
                                  minLength: 1
                                  maxLength: 64
                                modality:
                                  description: "The DICOM modality. Without it: not imaging."
                                  type: string
                                  pattern: ^[A-Z0-9_]+$
                                  maxLength: 16
                          orderControl:
                            description: Rules for ORC-1 and ORC-5 that come before the built-in ones.
                            type: array
                            default: []
                            maxItems: 64
                            items:
                              type: object
                              required:
                                - control
                                - action
                              properties:
                                control:
                                  description: ORC-1.
                                  type: string
                                  minLength: 1
                                  maxLength: 8
                                status:
                                  description: 'ORC-5; "" for an empty one. Default: any.'
                                  type: string
                                  maxLength: 8
                                action:
                                  description: What happens to the order.
                                  type: string
                                  enum:
                                    - New
                                    - Change
                                    - Schedule
                                    - Hold
                                    - Arrive
                                    - Start
                                    - Complete
                                    - Cancel
                                    - Discontinue
                                    - Ignore
                          fieldMap:
                            description: "Where an attribute comes from, as in `PatientName: PID-6`. Of
                              several fields, the first that has a value
                              counts."
                            type: object
                            default: {}
                            properties:
                              PatientID:
                                description: The fields that PatientID comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientName:
                                description: The fields that PatientName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientBirthDate:
                                description: The fields that PatientBirthDate comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientSex:
                                description: The fields that PatientSex comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientMotherBirthName:
                                description: The fields that PatientMotherBirthName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              OtherPatientIDsSequence:
                                description: The fields that OtherPatientIDsSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientAddress:
                                description: The fields that PatientAddress comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientTelephoneNumbers:
                                description: The fields that PatientTelephoneNumbers comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientPrimaryLanguageCodeSequence:
                                description: The fields that PatientPrimaryLanguageCodeSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientComments:
                                description: The fields that PatientComments comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              AccessionNumber:
                                description: The fields that AccessionNumber comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              IssuerOfAccessionNumberSequence:
                                description: The fields that IssuerOfAccessionNumberSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              StudyInstanceUID:
                                description: The fields that StudyInstanceUID comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestedProcedureID:
                                description: The fields that RequestedProcedureID comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestedProcedureDescription:
                                description: The fields that RequestedProcedureDescription comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestedProcedureCodeSequence:
                                description: The fields that RequestedProcedureCodeSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestedProcedurePriority:
                                description: The fields that RequestedProcedurePriority comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestedProcedureComments:
                                description: The fields that RequestedProcedureComments comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ReasonForTheRequestedProcedure:
                                description: The fields that ReasonForTheRequestedProcedure comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ReasonForRequestedProcedureCodeSequence:
                                description: The fields that ReasonForRequestedProcedureCodeSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PlacerOrderNumberImagingServiceRequest:
                                description: The fields that PlacerOrderNumberImagingServiceRequest comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              FillerOrderNumberImagingServiceRequest:
                                description: The fields that FillerOrderNumberImagingServiceRequest comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              OrderPlacerIdentifierSequence:
                                description: The fields that OrderPlacerIdentifierSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              OrderFillerIdentifierSequence:
                                description: The fields that OrderFillerIdentifierSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ReferringPhysicianName:
                                description: The fields that ReferringPhysicianName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RequestingPhysician:
                                description: The fields that RequestingPhysician comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              AdmissionID:
                                description: The fields that AdmissionID comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              IssuerOfAdmissionIDSequence:
                                description: The fields that IssuerOfAdmissionIDSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              RouteOfAdmissions:
                                description: The fields that RouteOfAdmissions comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              CurrentPatientLocation:
                                description: The fields that CurrentPatientLocation comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PregnancyStatus:
                                description: The fields that PregnancyStatus comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientState:
                                description: The fields that PatientState comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              MedicalAlerts:
                                description: The fields that MedicalAlerts comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              Allergies:
                                description: The fields that Allergies comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              PatientTransportArrangements:
                                description: The fields that PatientTransportArrangements comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ConfidentialityCode:
                                description: The fields that ConfidentialityCode comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              InstitutionName:
                                description: The fields that InstitutionName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              InstitutionAddress:
                                description: The fields that InstitutionAddress comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              Modality:
                                description: The fields that Modality comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledProcedureStepID:
                                description: The fields that ScheduledProcedureStepID comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledProcedureStepStartDateTime:
                                description: The fields that ScheduledProcedureStepStartDateTime comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledProcedureStepDescription:
                                description: The fields that ScheduledProcedureStepDescription comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledProtocolCodeSequence:
                                description: The fields that ScheduledProtocolCodeSequence comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledStationAETitle:
                                description: The fields that ScheduledStationAETitle comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledStationName:
                                description: The fields that ScheduledStationName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledProcedureStepLocation:
                                description: The fields that ScheduledProcedureStepLocation comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                              ScheduledPerformingPhysicianName:
                                description: The fields that ScheduledPerformingPhysicianName comes from.
                                type: string
                                pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}(,
                                  ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2})*$
                                maxLength: 128
                                x-kubernetes-validations:
                                  - rule: self.matches("^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}(,
                                      ?[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2})*$")
                                    message: must be fields such as PID-6 or "ZDS-1.2, ORC-18"
                          rules:
                            description: Changes to the sender's messages before they are applied, in order.
                            type: array
                            default: []
                            maxItems: 64
                            items:
                              type: object
                              required:
                                - action
                              properties:
                                action:
                                  description: "`DropMessage` journals and accepts the message, which then has no
                                    effect."
                                  type: string
                                  enum:
                                    - Set
                                    - Copy
                                    - LookUp
                                    - DropSegment
                                    - DropMessage
                                field:
                                  description: What `Set`, `Copy` and `LookUp` change.
                                  type: string
                                  pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}$
                                  maxLength: 16
                                value:
                                  description: For `Set`. `^`, `&` and `~` separate parts, as in HL7.
                                  type: string
                                  maxLength: 1024
                                from:
                                  description: "For `Copy`: the field to copy."
                                  type: string
                                  pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}$
                                  maxLength: 16
                                table:
                                  description: For `LookUp`. A value that is not in the table stays.
                                  type: array
                                  maxItems: 512
                                  items:
                                    type: object
                                    required:
                                      - from
                                      - to
                                    properties:
                                      from:
                                        description: What the sender writes.
                                        type: string
                                        maxLength: 1024
                                      to:
                                        description: What takes its place.
                                        type: string
                                        maxLength: 1024
                                segment:
                                  description: For `DropSegment`.
                                  type: string
                                  pattern: ^[A-Z][A-Z0-9]{2}$
                                  maxLength: 3
                                when:
                                  description: Conditions that must all hold.
                                  type: array
                                  default: []
                                  maxItems: 8
                                  items:
                                    type: object
                                    required:
                                      - field
                                      - matches
                                    properties:
                                      field:
                                        description: The field to test.
                                        type: string
                                        pattern: ^[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\.[1-9][0-9]?){0,2}$
                                        maxLength: 16
                                      matches:
                                        description: "Its value, with the wildcards `*` and `?`. Empty: no value."
                                        type: string
                                        maxLength: 1024
                                      not:
                                        description: The condition holds if it does not match.
                                        type: boolean
                                        default: false
                      x-kubernetes-validations:
                        - rule: self.all(a, self.exists_one(b, a.name == b.name))
                          message: each sender needs a name of its own
                    unknownSenders:
                      description: What happens to a message that matches no sender.
                      type: string
                      default: Accept
                      enum:
                        - Accept
                        - Reject
                    mergeReversal:
                      description: What an A40 or A47 does that repeats an earlier one with the two
                        IDs swapped.
                      type: string
                      default: Refuse
                      enum:
                        - Refuse
                        - Swap
                    arrivalEvents:
                      description: The ADT events that mark the patient's steps of that day as
                        arrived.
                      type: array
                      default:
                        - A10
                      maxItems: 3
                      items:
                        type: string
                        enum:
                          - A01
                          - A04
                          - A10
                    maxFrameMiB:
                      description: The largest MLLP frame. A larger one gets AR.
                      type: integer
                      default: 32
                      minimum: 1
                      maximum: 256
                    journalRetentionDays:
                      description: "Delete journaled messages after so many days. Default: never."
                      type: integer
                      minimum: 1
                      maximum: 36500
                    routes:
                      description: Other MLLP systems to send to, each in order and with retries.
                      type: array
                      default: []
                      maxItems: 32
                      items:
                        type: object
                        required:
                          - name
                          - address
                        properties:
                          name:
                            description: Names the route and its queue.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 63
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          address:
                            description: The MLLP listener to send to.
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
                            description: Connect with TLS, with the certificate and authorities of the
                              site's `tls`.
                            type: boolean
                            default: false
                          messageTypes:
                            description: "Forward accepted messages of these types: `ADT`, `ORM^O01`, or `*`
                              for all."
                            type: array
                            default: []
                            maxItems: 128
                            items:
                              type: string
                              pattern: ^(\*|[A-Z0-9]{3}(\^[A-Z0-9]{3})?)$
                              maxLength: 7
                          senders:
                            description: "Carry only the messages and orders of these senders. Empty: all."
                            type: array
                            default: []
                            maxItems: 64
                            items:
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                          examStatus:
                            description: Send an ORM^O01 when an exam starts, completes or is discontinued.
                            type: boolean
                            default: false
                          traceContext:
                            description: End each message with a ZTC segment.
                            type: boolean
                            default: true
                          ackTimeoutSeconds:
                            description: How long to wait for an ACK before connecting and sending again.
                            type: integer
                            default: 30
                            minimum: 1
                            maximum: 600
                          maxRetrySeconds:
                            description: The pause between attempts doubles from one second up to this.
                            type: integer
                            default: 60
                            minimum: 1
                            maximum: 86400
                          maxRejections:
                            description: After so many AR or CR answers a message has failed, as it has
                              after one AE or CE.
                            type: integer
                            default: 20
                            minimum: 1
                          onFailure:
                            description: Whether later messages pass a failed one, or wait until it is
                              retried or discarded.
                            type: string
                            default: Continue
                            enum:
                              - Continue
                              - Block
                      x-kubernetes-validations:
                        - rule: self.all(a, self.exists_one(b, a.name == b.name))
                          message: each route needs a name of its own
                worklist:
                  description: The modality worklist and MPPS.
                  type: object
                  default: {}
                  properties:
                    aeTitle:
                      description: The AE title of worklist and MPPS.
                      type: string
                      default: GANTRY_MWL
                      pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                      maxLength: 16
                      x-kubernetes-validations:
                        - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                          message: an AE title is printable ASCII, with no backslash and no space at
                            either end
                    expireAfterHours:
                      description: An unfinished step leaves the worklist this long after the later of
                        its start and its last change.
                      type: integer
                      default: 72
                      minimum: 1
                      maximum: 87600
                    imagesSettleSeconds:
                      description: A step without MPPS is completed once no image has come for this
                        long.
                      type: integer
                      default: 5
                      minimum: 0
                      maximum: 86400
                storage:
                  description: How the archive takes in images.
                  type: object
                  default: {}
                  properties:
                    aeTitle:
                      description: The AE title of the archive.
                      type: string
                      default: GANTRY
                      pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                      maxLength: 16
                      x-kubernetes-validations:
                        - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                          message: an AE title is printable ASCII, with no backslash and no space at
                            either end
                    otherAeTitles:
                      description: Further titles that the archive answers to.
                      type: array
                      default: []
                      maxItems: 32
                      items:
                        type: string
                        pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                        maxLength: 16
                        x-kubernetes-validations:
                          - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                            message: an AE title is printable ASCII, with no backslash and no space at
                              either end
                    accept:
                      description: The SOP classes and transfer syntaxes that the archive takes.
                      type: object
                      default: {}
                      properties:
                        image:
                          description: Still and multi-frame images.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                        video:
                          description: Video images.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                        waveform:
                          description: Waveforms, such as ECGs.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                        sr:
                          description: Structured reports and key object selections.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                        other:
                          description: All other standard classes, such as PDFs and RT plans.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                        private:
                          description: Vendors' own classes.
                          type: object
                          default: {}
                          properties:
                            enabled:
                              description: Take objects of this kind.
                              type: boolean
                              default: true
                            sopClasses:
                              description: "Only these classes. Empty: all."
                              type: array
                              default: []
                              maxItems: 256
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                            transferSyntaxes:
                              description: "Only these syntaxes, the preferred one first. Empty: all, lossless
                                first."
                              type: array
                              default: []
                              maxItems: 64
                              items:
                                type: string
                                pattern: ^[0-9]+(\.[0-9]+)+$
                                maxLength: 64
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                                    message: "must be a UID: numbers joined by dots"
                    limits:
                      description: What the archive refuses as too large.
                      type: object
                      default: {}
                      properties:
                        maxPduLength:
                          description: The longest PDU that the archive receives, in bytes.
                          type: integer
                          default: 1048576
                          minimum: 4096
                          maximum: 16777216
                        maxOperations:
                          description: Outstanding operations granted to a device that asks for
                            asynchronous ones.
                          type: integer
                          default: 16
                          minimum: 1
                          maximum: 256
                        largeObjectsAtOnce:
                          description: Objects over 4 MiB that one replica receives at once; further ones
                            wait.
                          type: integer
                          default: 16
                          minimum: 1
                        reserveMebibytes:
                          description: "Images are refused while their volume has less than this free.
                            Default: 1% of it, and at most 1024."
                          type: integer
                          minimum: 0
                        maxValueLength:
                          description: "The longest value other than pixel data, in bytes. Default: any."
                          type: integer
                          minimum: 1024
                        maxHeaderBytes:
                          description: The most that an object's attributes may take, not counting bulk
                            data.
                          type: integer
                          default: 67108864
                          minimum: 65536
                        maxInflatedBytes:
                          description: The most that a deflated object may inflate to.
                          type: integer
                          default: 536870912
                          minimum: 65536
                    patients:
                      description: Whose image it is.
                      type: object
                      default: {}
                      properties:
                        matching:
                          description: "When an image is taken to be of a known patient, in dcm4chee's
                            notation. Default: Gantry's own rules."
                          type: string
                          maxLength: 1024
                        missingId:
                          description: For an image with no Patient ID.
                          type: string
                          default: Accept
                          enum:
                            - Accept
                            - Refuse
                            - Generate
                        missingName:
                          description: For an image with no Patient's Name.
                          type: string
                          default: Accept
                          enum:
                            - Accept
                            - Refuse
                        generatedIdPattern:
                          description: Each `$` is a digit drawn from the study, and each `#` from name
                            and birth date.
                          type: string
                          default: GANTRY-$$$$$$$$$$$$
                          pattern: ^[ -[\]-~]*(#{8}|\${8})[ -[\]-~]*$
                          maxLength: 64
                          x-kubernetes-validations:
                            - rule: self.matches("^[ -[\\]-~]*(#{8}|\\${8})[ -[\\]-~]*$")
                              message: must be printable ASCII with a run of at least eight "#" or "$"
                        generatedIdIssuer:
                          description: "The issuer of generated IDs. Default: the site's."
                          type: string
                          maxLength: 64
                        keepReplacedId:
                          description: Also put an ID that a generated one replaced in Other Patient IDs
                            Sequence.
                          type: boolean
                          default: false
                    supplyByAddress:
                      description: An undeclared caller gets the `supply` of the devices at its
                        address.
                      type: boolean
                      default: false
                    coercions:
                      description: Changes to every image, after those of the image's device.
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
                    differingDuplicates:
                      description: For a known SOP Instance UID that arrives with other content.
                      type: string
                      default: Quarantine
                      enum:
                        - Quarantine
                        - Replace
                        - Refuse
                    append:
                      description: Who may add to a study that another device began.
                      type: string
                      default: Anyone
                      enum:
                        - Anyone
                        - SameDevice
                    hideIncorrectWorklistEntry:
                      description: Quarantine the images of an MPPS discontinued for a wrong worklist
                        entry.
                      type: boolean
                      default: true
                    pathLayout:
                      description: The folders of a stored file's path. Times are those of receipt.
                      type: array
                      default:
                        - Year
                        - Month
                        - Day
                        - Hour
                      maxItems: 8
                      items:
                        type: string
                        enum:
                          - CallingAE
                          - Year
                          - Month
                          - Day
                          - Hour
                          - StudyDate
                          - Study
                          - Series
                    referencedDirectories:
                      description: Directories from which a device may have a file taken by its
                        Retrieve URI.
                      type: array
                      default: []
                      maxItems: 16
                      items:
                        type: string
                        pattern: ^\/.+
                        maxLength: 1024
                        x-kubernetes-validations:
                          - rule: self.matches("^\\/.+")
                            message: must be an absolute path other than /
                    seriesStoredDelaySeconds:
                      description: How long a series must be quiet before it is announced and audited.
                      type: integer
                      default: 2
                      minimum: 0
                      maximum: 86400
                    compression:
                      description: The first rule that matches an uncompressed image decides how it is
                        kept.
                      type: array
                      default: []
                      maxItems: 64
                      items:
                        type: object
                        required:
                          - codec
                        properties:
                          when:
                            description: The image must match one value of every list that is given.
                            type: object
                            default: {}
                            properties:
                              callingAeTitles:
                                description: Calling AE titles.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                                  maxLength: 16
                              calledAeTitles:
                                description: Called AE titles.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                                  maxLength: 16
                              photometricInterpretations:
                                description: Photometric Interpretations.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                              sopClasses:
                                description: SOP Class UIDs.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[0-9]+(\.[0-9]+)+$
                                  maxLength: 64
                              imageTypes:
                                description: Values of Image Type, such as LOCALIZER.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                              bodyParts:
                                description: Values of Body Part Examined.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                          unless:
                            description: The image must match no value of any list.
                            type: object
                            default: {}
                            properties:
                              callingAeTitles:
                                description: Calling AE titles.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                                  maxLength: 16
                              calledAeTitles:
                                description: Called AE titles.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                                  maxLength: 16
                              photometricInterpretations:
                                description: Photometric Interpretations.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                              sopClasses:
                                description: SOP Class UIDs.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  pattern: ^[0-9]+(\.[0-9]+)+$
                                  maxLength: 64
                              imageTypes:
                                description: Values of Image Type, such as LOCALIZER.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                              bodyParts:
                                description: Values of Body Part Examined.
                                type: array
                                default: []
                                maxItems: 64
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 16
                          codec:
                            description: All but `JPEGLossy` are lossless. `None` exempts the image from
                              later rules.
                            type: string
                            enum:
                              - None
                              - RLE
                              - JPEGLossless
                              - JPEGLS
                              - JPEG2000
                              - JPEGLossy
                          quality:
                            description: The quality of `JPEGLossy`.
                            type: integer
                            default: 75
                            minimum: 1
                            maximum: 100
                          derivationDescription:
                            description: The Derivation Description that `JPEGLossy` writes.
                            type: string
                            pattern: ^[ -~]*$
                            maxLength: 1024
                            x-kubernetes-validations:
                              - rule: self.matches("^[ -~]*$")
                                message: must be printable ASCII
                    scrub:
                      description: Reads every stored file back in the background, and checks it
                        against its hash.
                      type: object
                      default: {}
                      properties:
                        mebibytesPerSecond:
                          description: How fast it reads. 0 turns it off.
                          type: number
                          default: 5
                          minimum: 0
                          maximum: 10000
                        pauseHours:
                          description: From the end of one pass to the start of the next.
                          type: integer
                          default: 24
                          minimum: 1
                          maximum: 8760
                    commitmentRetryHours:
                      description: How long a storage commitment report is tried before it is given
                        up.
                      type: integer
                      default: 72
                      minimum: 1
                      maximum: 720
                retention:
                  description: When the archive lets images go.
                  type: object
                  default: {}
                  properties:
                    binDays:
                      description: How long deleted images can be restored, before they are removed.
                      type: integer
                      default: 30
                      minimum: 0
                      maximum: 73000
                    enabled:
                      description: Whether the rules delete. They can be previewed either way.
                      type: boolean
                      default: false
                    rules:
                      description: A study is deleted once a rule covers each of its series, and no
                        rule that covers one keeps it.
                      type: array
                      default: []
                      maxItems: 64
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: Names the rule in the preview and in the audit trail.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          modalities:
                            description: "It covers only series of these modalities. Empty: all."
                            type: array
                            default: []
                            maxItems: 64
                            items:
                              type: string
                              minLength: 1
                              maxLength: 16
                          callingAeTitles:
                            description: "It covers only series that these devices sent. Empty: all."
                            type: array
                            default: []
                            maxItems: 256
                            items:
                              type: string
                              pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                              maxLength: 16
                          keepYears:
                            description: Years from the study's date.
                            type: integer
                            minimum: 0
                            maximum: 200
                          keepDays:
                            description: Days from the study's date, added to `keepYears`.
                            type: integer
                            minimum: 0
                            maximum: 73000
                          keepDaysAfterArrival:
                            description: Days from the study's last image, however old the study is.
                            type: integer
                            default: 30
                            minimum: 0
                            maximum: 73000
                          keepUntilPatientAge:
                            description: Keep it until the patient is so many years old, and for ever
                              without a birth date.
                            type: integer
                            minimum: 1
                            maximum: 150
                          committedBy:
                            description: Keep it until the archive with this AE title has committed each of
                              its images.
                            type: string
                            pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                            maxLength: 16
                            x-kubernetes-validations:
                              - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                                message: an AE title is printable ASCII, with no backslash and no space at
                                  either end
                        x-kubernetes-validations:
                          - rule: has(self.keepYears) || has(self.keepDays)
                            message: set keepYears or keepDays
                      x-kubernetes-validations:
                        - rule: self.all(a, self.exists_one(b, a.name == b.name))
                          message: each retention rule needs a name of its own
                retrieval:
                  description: How the archive answers queries and hands out images.
                  type: object
                  default: {}
                  properties:
                    maxSearchResults:
                      description: The most matches in one QIDO-RS response; a Warning header tells of
                        the rest.
                      type: integer
                      default: 10000
                      minimum: 1
                      maximum: 100000
                    progressSeconds:
                      description: The longest silence between two responses to a C-MOVE.
                      type: integer
                      default: 5
                      minimum: 1
                      maximum: 3600
                    consentBindsDevices:
                      description: Whether a denying Consent also hides images from C-FIND, C-MOVE and
                        C-GET.
                      type: boolean
                      default: true
                forwarding:
                  description: Rules that send a copy of each new instance to another AE.
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: object
                    required:
                      - name
                      - destination
                    properties:
                      name:
                        description: Names the rule in the list of forwards.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      destination:
                        description: The AE title of a ModalityAE that has an address.
                        type: string
                        pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                        maxLength: 16
                        x-kubernetes-validations:
                          - rule: self.matches("^[!-[\\]-~]([ -[\\]-~]*[!-[\\]-~])?$")
                            message: an AE title is printable ASCII, with no backslash and no space at
                              either end
                      callingAeTitles:
                        description: "Forward only what these devices sent. Empty: any sender but the
                          destination."
                        type: array
                        default: []
                        maxItems: 256
                        items:
                          type: string
                          pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                          maxLength: 16
                      modalities:
                        description: "Forward only series of these modalities. Empty: all."
                        type: array
                        default: []
                        maxItems: 64
                        items:
                          type: string
                          minLength: 1
                          maxLength: 16
                      sopClasses:
                        description: "Forward only instances of these SOP classes. Empty: all."
                        type: array
                        default: []
                        maxItems: 256
                        items:
                          type: string
                          pattern: ^[0-9]+(\.[0-9]+)+$
                          maxLength: 64
                      view:
                        description: Whether the copy carries the site's corrections and signature.
                        type: string
                        default: Corrected
                        enum:
                          - Corrected
                          - Received
                      deidentify:
                        description: The copy is de-identified for this one of `deidentification`.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      delaySeconds:
                        description: How long after its arrival an instance is sent.
                        type: integer
                        default: 0
                        minimum: 0
                        maximum: 604800
                      maxAttempts:
                        description: After so many attempts, a forward is listed as failed until it is
                          retried by hand.
                        type: integer
                        default: 300
                        minimum: 1
                      maxRetrySeconds:
                        description: The pause between attempts doubles from one second up to this.
                        type: integer
                        default: 300
                        minimum: 1
                        maximum: 86400
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each forwarding rule needs a name of its own
                deidentification:
                  description: Projects for which images are de-identified on their way out.
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: object
                    required:
                      - name
                      - secretName
                    properties:
                      name:
                        description: Names the project in a forwarding rule or an export.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      secretName:
                        description: "A Secret with `key`: 16 random characters or more, from which
                          pseudonyms, UIDs and date shifts derive."
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      dates:
                        description: "`Shift` moves all of a patient's dates back by the same number of
                          days."
                        type: string
                        default: Remove
                        enum:
                          - Remove
                          - Shift
                          - Keep
                      keepPatientCharacteristics:
                        description: Keep age, sex, size, weight, ethnic group, pregnancy and smoking
                          status.
                        type: boolean
                        default: false
                      keepUids:
                        description: Keep the UIDs, by which the originals can be found.
                        type: boolean
                        default: false
                      burnedInText:
                        description: For images that declare text in their pixels, or are likely to have
                          some.
                        type: string
                        default: HoldBack
                        enum:
                          - HoldBack
                          - Allow
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each de-identification project needs a name of its own
                dicomwebArchives:
                  description: Other archives from which studies can be pulled over DICOMweb.
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: object
                    required:
                      - name
                      - url
                    properties:
                      name:
                        description: Names the archive in a pull or a prefetch rule.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      url:
                        description: Its base URL, to which `/studies` is added.
                        type: string
                        pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                        maxLength: 2048
                        x-kubernetes-validations:
                          - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                            message: must be an http:// or https:// URL
                      secretName:
                        description: "A Secret with `authorization`: the value of that header, such as
                          `Bearer` and a token."
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      caSecretName:
                        description: "A Secret with `ca.crt`: the authority of the archive's
                          certificate."
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each DICOMweb archive needs a name of its own
                prefetch:
                  description: Rules by which a new order pulls its patient's earlier studies from
                    another archive.
                  type: array
                  default: []
                  maxItems: 64
                  items:
                    type: object
                    required:
                      - name
                      - from
                    properties:
                      name:
                        description: Names the rule in the list of pulls.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      from:
                        description: The name of one of `dicomwebArchives`, or the AE title of a
                          ModalityAE with an address.
                        type: string
                        minLength: 1
                        maxLength: 253
                      by:
                        description: "For a ModalityAE: C-MOVE or C-GET."
                        type: string
                        default: Move
                        enum:
                          - Move
                          - Get
                      modalities:
                        description: "Only for orders of these modalities. Empty: all."
                        type: array
                        default: []
                        maxItems: 64
                        items:
                          type: string
                          minLength: 1
                          maxLength: 16
                      priorModalities:
                        description: "Only priors with one of these modalities. Empty: all."
                        type: array
                        default: []
                        maxItems: 64
                        items:
                          type: string
                          minLength: 1
                          maxLength: 16
                      years:
                        description: How far back priors are fetched.
                        type: integer
                        default: 5
                        minimum: 1
                        maximum: 100
                      maxStudies:
                        description: The most priors for an order, the newest first.
                        type: integer
                        default: 5
                        minimum: 1
                        maximum: 1000
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each prefetch rule needs a name of its own
                signing:
                  description: Digital signatures.
                  type: object
                  default: {}
                  properties:
                    enabled:
                      description: Sign stored images.
                      type: boolean
                      default: true
                    secretName:
                      description: "A Secret with an RSA key (tls.key), its certificate (tls.crt) and
                        authorities (ca.crt). Changing it rotates the key.
                        Default: a key and an authority are made for the site."
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    rotateAfterDays:
                      description: When `gantry up` replaces a key that it made. A key in a Secret is
                        left alone.
                      type: integer
                      default: 365
                      minimum: 1
                      maximum: 3650
                    purpose:
                      description: The purpose in the site's signatures.
                      type: string
                      default: Source
                      enum:
                        - Author
                        - Coauthor
                        - Coparticipant
                        - Transcriptionist
                        - Verification
                        - Validation
                        - Consent
                        - SignatureWitness
                        - EventWitness
                        - IdentityWitness
                        - ConsentWitness
                        - Interpreter
                        - Review
                        - Source
                        - Addendum
                        - Modification
                        - Administrative
                        - Timestamp
                    rules:
                      description: The first rule that matches an image decides. With no match it is
                        signed.
                      type: array
                      default: []
                      maxItems: 128
                      items:
                        type: object
                        properties:
                          callingAeTitles:
                            description: "The devices that the rule is for. Empty: all."
                            type: array
                            default: []
                            maxItems: 256
                            items:
                              type: string
                              pattern: ^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$
                              maxLength: 16
                          sopClasses:
                            description: "The SOP Class UIDs that the rule is for. Empty: all."
                            type: array
                            default: []
                            maxItems: 256
                            items:
                              type: string
                              pattern: ^[0-9]+(\.[0-9]+)+$
                              maxLength: 64
                          action:
                            description: Whether such an image is signed.
                            type: string
                            default: Sign
                            enum:
                              - Sign
                              - Skip
                          purpose:
                            description: "The signature's purpose. Default: the site's."
                            type: string
                            enum:
                              - Author
                              - Coauthor
                              - Coparticipant
                              - Transcriptionist
                              - Verification
                              - Validation
                              - Consent
                              - SignatureWitness
                              - EventWitness
                              - IdentityWitness
                              - ConsentWitness
                              - Interpreter
                              - Review
                              - Source
                              - Addendum
                              - Modification
                              - Administrative
                              - Timestamp
                    timestampAuthority:
                      description: Gives each signature a certified timestamp, so that it outlives its
                        certificate.
                      type: object
                      required:
                        - url
                      properties:
                        url:
                          description: Where RFC 3161 queries are posted.
                          type: string
                          pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                          maxLength: 2048
                          x-kubernetes-validations:
                            - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                              message: must be an http:// or https:// URL
                        policy:
                          description: The OID of the policy to ask for.
                          type: string
                          pattern: ^[0-9]+(\.[0-9]+)+$
                          maxLength: 64
                          x-kubernetes-validations:
                            - rule: self.matches("^[0-9]+(\\.[0-9]+)+$")
                              message: "must be a UID: numbers joined by dots"
                        caSecretName:
                          description: "A Secret whose `ca.crt` verifies an https:// URL. Default: the
                            public authorities."
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        timeoutSeconds:
                          description: How long to wait for one answer.
                          type: integer
                          default: 10
                          minimum: 1
                          maximum: 60
                    trustSecretName:
                      description: A Secret with the authorities (ca.crt) that incoming signatures are
                        verified against, and optionally their revocation lists
                        (ca.crl).
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                fhir:
                  description: The FHIR API.
                  type: object
                  default: {}
                  properties:
                    subscriptions:
                      description: How rest-hook notifications are delivered.
                      type: object
                      default: {}
                      properties:
                        allowedAddresses:
                          description: "The addresses and CIDR ranges that notifications may be sent to.
                            Empty: none."
                          type: array
                          default: []
                          maxItems: 256
                          items:
                            type: string
                            pattern: ^[0-9a-fA-F.:]+(\/[0-9]{1,3})?$
                            maxLength: 49
                            x-kubernetes-validations:
                              - rule: isIP(self) || isCIDR(self)
                                message: must be an IP address or a CIDR range
                        caSecretName:
                          description: A Secret whose `ca.crt` verifies endpoints, beside the public
                            authorities.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        maxAttempts:
                          description: After so many failed deliveries in a row, a Subscription goes to
                            `error`.
                          type: integer
                          default: 30
                          minimum: 1
                        maxRetrySeconds:
                          description: The pause between attempts doubles from one second up to this.
                          type: integer
                          default: 600
                          minimum: 1
                          maximum: 86400
                        retentionDays:
                          description: How long events are kept, for `$events` and for a Subscription that
                            resumes.
                          type: integer
                          default: 7
                          minimum: 1
                          maximum: 3650
                    bulkExport:
                      description: Bulk data export.
                      type: object
                      default: {}
                      properties:
                        approvals:
                          description: "The governance register: who may export the whole system."
                          type: array
                          default: []
                          maxItems: 256
                          items:
                            type: object
                            required:
                              - subject
                              - reference
                            properties:
                              subject:
                                description: The token subject that may export.
                                type: string
                                minLength: 1
                                maxLength: 256
                              reference:
                                description: The decision that allows it, such as a minute number. It goes in
                                  the audit trail.
                                type: string
                                minLength: 1
                                maxLength: 256
                              expiresAt:
                                description: "When the approval ends. Default: never."
                                type: string
                                pattern: ^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(Z|[+-][0-9]{2}:[0-9]{2})$
                                maxLength: 35
                                x-kubernetes-validations:
                                  - rule: self.matches("^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(Z|[+-][0-9]{2}:[0-9]{2})$")
                                    message: must be a time such as 2030-01-31T00:00:00Z
                        retentionSeconds:
                          description: How long the files of a finished export are kept.
                          type: integer
                          default: 86400
                          minimum: 1
                          maximum: 31536000
                        resourcesPerFile:
                          description: The most resources in one NDJSON file. A restart repeats at most
                            one file.
                          type: integer
                          default: 10000
                          minimum: 1
                          maximum: 100000
                    programmes:
                      description: "What `/v1/programmes` lists. Empty: the site itself, as one
                        programme."
                      type: array
                      default: []
                      maxItems: 256
                      items:
                        type: object
                        required:
                          - id
                          - name
                        properties:
                          id:
                            description: Names the programme in its URL.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          name:
                            description: What people call it.
                            type: string
                            minLength: 1
                            maxLength: 256
                          description:
                            description: What it is for.
                            type: string
                            default: ""
                            maxLength: 2048
                          status:
                            description: Its present state.
                            type: string
                            default: Active
                            enum:
                              - Planned
                              - Active
                              - Ended
                audit:
                  description: The audit trail.
                  type: object
                  default: {}
                  properties:
                    checkpointSeconds:
                      description: How often the head of the audit chain is signed, when it has moved.
                      type: integer
                      default: 60
                      minimum: 1
                    syslog:
                      description: Forward every event to this IHE ATNA audit repository, over TLS
                        syslog.
                      type: object
                      required:
                        - host
                        - port
                        - secretName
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
                        secretName:
                          description: A Secret with the `ca.crt` of the repository, and `tls.crt` and
                            `tls.key` to show it.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                http:
                  description: Settings of all HTTP routes.
                  type: object
                  default: {}
                  properties:
                    publicUrl:
                      description: "The base of every link in a response. Default: the request's
                        Host."
                      type: string
                      pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                          message: must be an http:// or https:// URL
                    corsOrigins:
                      description: Origins whose pages may call the API, such as a viewer.
                      type: array
                      default: []
                      maxItems: 64
                      items:
                        type: string
                        maxLength: 2048
                    requestsPerMinute:
                      description: The budget of each token subject, on each replica.
                      type: integer
                      default: 60000
                      minimum: 1
                network:
                  description: How connections reach the site.
                  type: object
                  default: {}
                  properties:
                    proxyProtocolFrom:
                      description: MLLP and DICOM connections from these ranges must begin with a
                        PROXY header.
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
                    httpProxies:
                      description: The `X-Forwarded-*` headers of requests from these ranges are
                        believed.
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
                    maxConnections:
                      description: MLLP connections or DICOM associations that one replica holds at
                        once.
                      type: integer
                      default: 512
                      minimum: 1
                tls:
                  description: Opens TLS ports for MLLP, worklist and storage, beside the plain
                    ones.
                  type: object
                  required:
                    - secretName
                  properties:
                    secretName:
                      description: A Secret with the site's `tls.crt` and `tls.key`.
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    caSecretName:
                      description: A Secret whose `ca.crt` verifies devices, senders and destinations.
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    https:
                      description: Serve HTTPS instead of HTTP on the HTTP port.
                      type: boolean
                      default: false
                oidc:
                  description: The hospital's identity provider. Once it is set, the local
                    issuer's tokens fail.
                  type: object
                  required:
                    - issuer
                    - audience
                  properties:
                    issuer:
                      description: The issuer of bearer tokens, exactly as in their `iss` claim.
                      type: string
                      pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                          message: must be an http:// or https:// URL
                    audience:
                      description: What a token must name in its `aud` claim.
                      type: string
                      minLength: 1
                      maxLength: 2048
                    jwksUrl:
                      description: "The issuer's keys. Default: from its discovery document."
                      type: string
                      pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                          message: must be an http:// or https:// URL
                    caSecretName:
                      description: "A Secret whose `ca.crt` verifies the issuer. Default: the public
                        authorities."
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    roleClaims:
                      description: "The claims whose values count as scopes if they are Gantry's, such
                        as `realm_access.roles`. Default: `roles` and
                        `resource_access.AUDIENCE.roles`."
                      type: array
                      maxItems: 8
                      items:
                        type: string
                        minLength: 1
                        maxLength: 253
                    consoleClientId:
                      description: The public client with which the console signs in.
                      type: string
                      default: gantry-console
                      minLength: 1
                      maxLength: 253
                database:
                  description: The site's PostgreSQL. Needed in a cluster; without it `gantry up`
                    runs its own.
                  type: object
                  required:
                    - secretName
                  properties:
                    secretName:
                      description: The Secret that holds the PostgreSQL connection URL.
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    key:
                      description: The key of the URL in that Secret.
                      type: string
                      default: uri
                      minLength: 1
                      maxLength: 253
                    caSecretName:
                      description: A Secret whose `ca.crt` verifies the server. Setting it turns on
                        TLS.
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    connections:
                      description: The pool size of each replica.
                      type: integer
                      default: 10
                      minimum: 2
                      maximum: 200
                kafka:
                  description: The site's Kafka. Needed in a cluster; without it events go through
                    PostgreSQL.
                  type: object
                  required:
                    - brokers
                  properties:
                    brokers:
                      description: Bootstrap brokers, as host:port.
                      type: array
                      minItems: 1
                      maxItems: 32
                      items:
                        type: string
                        pattern: ^\S+:[0-9]+$
                        maxLength: 260
                        x-kubernetes-validations:
                          - rule: self.matches("^\\S+:[0-9]+$")
                            message: must be host:port
                    tls:
                      description: Connect with TLS.
                      type: object
                      properties:
                        caSecretName:
                          description: "A Secret whose `ca.crt` verifies the brokers. Default: the public
                            authorities."
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                    sasl:
                      description: Sign in with SASL/SCRAM.
                      type: object
                      required:
                        - username
                        - secretName
                      properties:
                        mechanism:
                          description: The SASL mechanism.
                          type: string
                          default: SCRAM-SHA-512
                          enum:
                            - SCRAM-SHA-256
                            - SCRAM-SHA-512
                        username:
                          description: The user name.
                          type: string
                          minLength: 1
                          maxLength: 253
                        secretName:
                          description: The Secret that holds `password`.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                    topicPrefix:
                      description: "Starts the names of topics and groups. Default:
                        `gantry.NAMESPACE.SITE`."
                      type: string
                      pattern: ^[\w.-]+$
                      maxLength: 200
                    partitions:
                      description: Partitions of a topic Gantry makes.
                      type: integer
                      default: 6
                      minimum: 1
                      maximum: 256
                    replicationFactor:
                      description: "Replicas of a topic Gantry makes. Default: the brokers' own."
                      type: integer
                      minimum: 1
                      maximum: 9
                blobStore:
                  description: Where images and exports are kept. Without it, `gantry up` uses its
                    data directory.
                  type: object
                  properties:
                    s3:
                      description: Keep images in an S3 bucket.
                      type: object
                      required:
                        - bucket
                      properties:
                        bucket:
                          description: The bucket. It must exist.
                          type: string
                          minLength: 3
                          maxLength: 63
                        prefix:
                          description: Put before every key.
                          type: string
                          default: ""
                          maxLength: 256
                        region:
                          description: The region.
                          type: string
                          default: us-east-1
                          minLength: 1
                          maxLength: 64
                        endpoint:
                          description: The URL of a server other than AWS.
                          type: string
                          pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                          maxLength: 2048
                          x-kubernetes-validations:
                            - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                              message: must be an http:// or https:// URL
                        secretName:
                          description: The Secret that holds `AWS_ACCESS_KEY_ID` and
                            `AWS_SECRET_ACCESS_KEY`.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        webIdentity:
                          description: Sign in with a workload identity, in place of the keys in
                            `secretName`.
                          type: object
                          properties:
                            roleArn:
                              description: "The role to assume with the token of the pods' ServiceAccount.
                                Default: the role and the token that the
                                platform puts in `AWS_ROLE_ARN` and
                                `AWS_WEB_IDENTITY_TOKEN_FILE`."
                              type: string
                              minLength: 1
                              maxLength: 2048
                            audience:
                              description: The audience of that token.
                              type: string
                              default: sts.amazonaws.com
                              minLength: 1
                              maxLength: 253
                            stsEndpoint:
                              description: The URL of a token service other than AWS's.
                              type: string
                              pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                              maxLength: 2048
                              x-kubernetes-validations:
                                - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                                  message: must be an http:// or https:// URL
                        caSecretName:
                          description: "A Secret whose `ca.crt` verifies the server. Default: the public
                            authorities."
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                      x-kubernetes-validations:
                        - rule: has(self.secretName) != has(self.webIdentity)
                          message: set one of secretName and webIdentity
                    volumeClaimName:
                      description: Keep images on this ReadWriteMany PersistentVolumeClaim.
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                  x-kubernetes-validations:
                    - rule: has(self.s3) != has(self.volumeClaimName)
                      message: set one of s3 and volumeClaimName
                telemetry:
                  description: Traces and logs.
                  type: object
                  default: {}
                  properties:
                    otlpEndpoint:
                      description: An OTLP/HTTP collector for traces. `OTEL_*` variables take
                        precedence.
                      type: string
                      pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                          message: must be an http:// or https:// URL
                    traceUrl:
                      description: Where the console links for a trace; `{traceId}` stands for its ID.
                      type: string
                      pattern: ^https?:\/\/[^\s/]+(\/\S*)?$
                      maxLength: 2048
                      x-kubernetes-validations:
                        - rule: self.matches("^https?:\\/\\/[^\\s/]+(\\/\\S*)?$")
                          message: must be an http:// or https:// URL
                    logLevel:
                      description: The least level that is logged.
                      type: string
                      default: info
                      enum:
                        - debug
                        - info
                        - warn
                        - error
                exposure:
                  description: How the hospital reaches the site in a cluster.
                  type: object
                  default: {}
                  properties:
                    serviceType:
                      description: The type of the HL7, worklist and storage Services.
                      type: string
                      default: ClusterIP
                      enum:
                        - ClusterIP
                        - NodePort
                        - LoadBalancer
                    externalTrafficPolicy:
                      description: "`Local` keeps the caller's address, which `sourceAddresses` and
                        audit need."
                      type: string
                      default: Local
                      enum:
                        - Local
                        - Cluster
                    loadBalancerClass:
                      description: "The load balancer implementation. Default: the cluster's."
                      type: string
                      minLength: 1
                      maxLength: 253
                    sourceRanges:
                      description: "Who may reach the HL7 and DICOM ports. Empty: anyone."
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
                    annotations:
                      description: Annotations of all these Services.
                      type: object
                      default: {}
                      additionalProperties:
                        type: string
                        maxLength: 4096
                    hl7:
                      description: The MLLP Service.
                      type: object
                      default: {}
                      properties:
                        port:
                          description: The port that peers call, such as 104 for DICOM.
                          type: integer
                          default: 2575
                          minimum: 1
                          maximum: 65535
                        tlsPort:
                          description: The TLS port, opened when `spec.tls` is set.
                          type: integer
                          default: 2576
                          minimum: 1
                          maximum: 65535
                        address:
                          description: "A fixed IP address: the load balancer's, or else the Service's
                            cluster IP."
                          type: string
                          pattern: ^[0-9a-fA-F.:]+$
                          maxLength: 45
                          x-kubernetes-validations:
                            - rule: self.matches("^[0-9a-fA-F.:]+$")
                              message: must be an IP address
                        nodePort:
                          description: "The node port behind `port`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        tlsNodePort:
                          description: "The node port behind `tlsPort`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        annotations:
                          description: Annotations of this Service, over the common ones.
                          type: object
                          default: {}
                          additionalProperties:
                            type: string
                            maxLength: 4096
                      x-kubernetes-validations:
                        - rule: "!has(self.port) || !has(self.tlsPort) || self.port != self.tlsPort"
                          message: port and tlsPort must differ
                    worklist:
                      description: The worklist Service.
                      type: object
                      default: {}
                      properties:
                        port:
                          description: The port that peers call, such as 104 for DICOM.
                          type: integer
                          default: 11113
                          minimum: 1
                          maximum: 65535
                        tlsPort:
                          description: The TLS port, opened when `spec.tls` is set.
                          type: integer
                          default: 2763
                          minimum: 1
                          maximum: 65535
                        address:
                          description: "A fixed IP address: the load balancer's, or else the Service's
                            cluster IP."
                          type: string
                          pattern: ^[0-9a-fA-F.:]+$
                          maxLength: 45
                          x-kubernetes-validations:
                            - rule: self.matches("^[0-9a-fA-F.:]+$")
                              message: must be an IP address
                        nodePort:
                          description: "The node port behind `port`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        tlsNodePort:
                          description: "The node port behind `tlsPort`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        annotations:
                          description: Annotations of this Service, over the common ones.
                          type: object
                          default: {}
                          additionalProperties:
                            type: string
                            maxLength: 4096
                      x-kubernetes-validations:
                        - rule: "!has(self.port) || !has(self.tlsPort) || self.port != self.tlsPort"
                          message: port and tlsPort must differ
                    storage:
                      description: The archive Service.
                      type: object
                      default: {}
                      properties:
                        port:
                          description: The port that peers call, such as 104 for DICOM.
                          type: integer
                          default: 11112
                          minimum: 1
                          maximum: 65535
                        tlsPort:
                          description: The TLS port, opened when `spec.tls` is set.
                          type: integer
                          default: 2762
                          minimum: 1
                          maximum: 65535
                        address:
                          description: "A fixed IP address: the load balancer's, or else the Service's
                            cluster IP."
                          type: string
                          pattern: ^[0-9a-fA-F.:]+$
                          maxLength: 45
                          x-kubernetes-validations:
                            - rule: self.matches("^[0-9a-fA-F.:]+$")
                              message: must be an IP address
                        nodePort:
                          description: "The node port behind `port`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        tlsNodePort:
                          description: "The node port behind `tlsPort`. Default: any free one."
                          type: integer
                          minimum: 1
                          maximum: 65535
                        annotations:
                          description: Annotations of this Service, over the common ones.
                          type: object
                          default: {}
                          additionalProperties:
                            type: string
                            maxLength: 4096
                      x-kubernetes-validations:
                        - rule: "!has(self.port) || !has(self.tlsPort) || self.port != self.tlsPort"
                          message: port and tlsPort must differ
                    ingress:
                      description: Puts all HTTP routes behind one host name.
                      type: object
                      required:
                        - host
                      properties:
                        host:
                          description: The host name of FHIR, DICOMweb and the console.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        className:
                          description: "The IngressClass. Default: the cluster's."
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        tlsSecretName:
                          description: The Secret with the Ingress controller's certificate for the host.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        annotations:
                          description: Annotations of the Ingress.
                          type: object
                          default: {}
                          additionalProperties:
                            type: string
                            maxLength: 4096
                networkPolicy:
                  description: NetworkPolicies. They open gRPC only to the site's own pods and to
                    the operator.
                  type: object
                  default: {}
                  properties:
                    enabled:
                      description: Limit who may connect to the site's pods.
                      type: boolean
                      default: true
                    httpNamespaces:
                      description: "Namespaces whose pods may reach the HTTP port. Empty: anyone."
                      type: array
                      default: []
                      maxItems: 32
                      items:
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                    metricsNamespaces:
                      description: "Namespaces whose pods may read the metrics. Empty: anyone."
                      type: array
                      default: []
                      maxItems: 32
                      items:
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                pods:
                  description: Settings of all the site's pods.
                  type: object
                  default: {}
                  properties:
                    replicas:
                      description: Replicas of each service.
                      type: integer
                      default: 2
                      minimum: 1
                      maximum: 1000
                    placement:
                      description: Where the pods run.
                      type: object
                      default: {}
                      properties:
                        nodeSelector:
                          description: Labels that a node must have.
                          type: object
                          default: {}
                          additionalProperties:
                            type: string
                            maxLength: 4096
                        tolerations:
                          description: Taints that are tolerated.
                          type: array
                          default: []
                          maxItems: 16
                          items:
                            type: object
                            properties:
                              key:
                                description: "The taint's key. Default: every key."
                                type: string
                                maxLength: 317
                              operator:
                                description: "`Exists` ignores the value."
                                type: string
                                default: Equal
                                enum:
                                  - Equal
                                  - Exists
                              value:
                                description: The taint's value.
                                type: string
                                maxLength: 63
                              effect:
                                description: "The taint's effect. Default: every effect."
                                type: string
                                enum:
                                  - NoSchedule
                                  - PreferNoSchedule
                                  - NoExecute
                              tolerationSeconds:
                                description: How long `NoExecute` is tolerated.
                                type: integer
                                minimum: 0
                        priorityClassName:
                          description: The PriorityClass of the pods.
                          type: string
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxLength: 253
                          x-kubernetes-validations:
                            - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                              message: must be lower-case letters, digits, "-" and "."
                        spread:
                          description: Whether replicas should or must spread evenly over nodes. Zones are
                            preferred.
                          type: string
                          default: Preferred
                          enum:
                            - Preferred
                            - Required
                    labels:
                      description: Further labels of the pods.
                      type: object
                      default: {}
                      additionalProperties:
                        type: string
                        maxLength: 4096
                    annotations:
                      description: Further annotations of the pods.
                      type: object
                      default: {}
                      additionalProperties:
                        type: string
                        maxLength: 4096
                    serviceAccountName:
                      description: "The ServiceAccount that the pods run as. Default: the namespace's
                        `default`."
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    env:
                      description: Further variables, such as OpenTelemetry's.
                      type: array
                      default: []
                      maxItems: 32
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: The name of the variable.
                            type: string
                            pattern: ^[A-Za-z_][A-Za-z0-9_]*$
                            maxLength: 128
                            x-kubernetes-validations:
                              - rule: self.matches("^[A-Za-z_][A-Za-z0-9_]*$")
                                message: must be letters, digits and "_"
                          value:
                            description: Its value.
                            type: string
                            maxLength: 2048
                          secret:
                            description: Takes the value from a Secret, when a pod starts.
                            type: object
                            required:
                              - name
                              - key
                            properties:
                              name:
                                description: The Secret.
                                type: string
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                maxLength: 253
                                x-kubernetes-validations:
                                  - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                    message: must be lower-case letters, digits, "-" and "."
                              key:
                                description: The key in it.
                                type: string
                                minLength: 1
                                maxLength: 253
                        x-kubernetes-validations:
                          - rule: "!self.name.startsWith('GANTRY_')"
                            message: the operator sets the variables that begin with GANTRY_
                          - rule: has(self.value) != has(self.secret)
                            message: set one of value and secret
                    volumes:
                      description: Further volumes, mounted read-only.
                      type: array
                      default: []
                      maxItems: 16
                      items:
                        type: object
                        required:
                          - mountPath
                        properties:
                          mountPath:
                            description: Where it appears in every pod.
                            type: string
                            pattern: ^(\/[^/:]+)+$
                            maxLength: 1024
                            x-kubernetes-validations:
                              - rule: self.matches("^(\\/[^/:]+)+$")
                                message: must be an absolute path other than /
                          secretName:
                            description: A Secret.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          configMapName:
                            description: A ConfigMap.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          claimName:
                            description: A PersistentVolumeClaim that every pod can mount.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          csi:
                            description: A CSI driver's inline volume, such as a secret store's.
                            type: object
                            required:
                              - driver
                            properties:
                              driver:
                                description: The name of the driver.
                                type: string
                                minLength: 1
                                maxLength: 253
                              volumeAttributes:
                                description: The driver's settings.
                                type: object
                                default: {}
                                additionalProperties:
                                  type: string
                                  maxLength: 4096
                        x-kubernetes-validations:
                          - rule: "!self.mountPath.matches('^/(etc/gantry|opt/gantry|var/lib/gantry|tmp)(/|\
                              $)')"
                            message: Gantry uses /etc/gantry, /opt/gantry, /var/lib/gantry and /tmp itself
                          - rule: "[has(self.secretName), has(self.configMapName), has(self.claimName),
                              has(self.csi)].exists_one(set, set)"
                            message: set one of secretName, configMapName, claimName and csi
                    imagePullSecrets:
                      description: Secrets in the site's namespace with which the image is pulled.
                      type: array
                      default: []
                      maxItems: 8
                      items:
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                    userId:
                      description: "The user and group of the pods. 0: the platform assigns them, as
                        OpenShift does."
                      type: integer
                      default: 65532
                      minimum: 0
                      maximum: 2147483647
                    drainDelaySeconds:
                      description: How long a stopping pod keeps accepting, while load balancers take
                        it out.
                      type: integer
                      default: 10
                      minimum: 0
                      maximum: 600
                    drainTimeoutSeconds:
                      description: How long a stopping pod then waits for the transfers in flight.
                      type: integer
                      default: 300
                      minimum: 1
                      maximum: 7200
                services:
                  description: Replicas, resources and placement of each service.
                  type: object
                  default: {}
                  properties:
                    hl7-gateway:
                      description: The hl7-gateway Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                    mwl-scp:
                      description: The mwl-scp Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                    storescp:
                      description: The storescp Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                    fhir-api:
                      description: The fhir-api Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                    audit:
                      description: The audit Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                    signer:
                      description: The signer Deployment.
                      type: object
                      default: {}
                      properties:
                        replicas:
                          description: "The number of replicas, or with an HPA the least. Default:
                            `spec.pods.replicas`."
                          type: integer
                          minimum: 1
                          maximum: 1000
                        maxReplicas:
                          description: An HPA scales up to this. storescp always has one, by default to 4
                            times its least.
                          type: integer
                          minimum: 1
                          maximum: 1000
                        resources:
                          description: CPU and memory of each pod.
                          type: object
                          properties:
                            requests:
                              description: "What a pod reserves. Default: sized for the service."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                            limits:
                              description: "What a pod may use. Default: any."
                              type: object
                              properties:
                                cpu:
                                  description: Cores, such as `2` or `500m`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                                memory:
                                  description: Bytes, such as `512Mi`.
                                  pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                  x-kubernetes-int-or-string: true
                        placement:
                          description: Replaces `spec.pods.placement` for these pods.
                          type: object
                          properties:
                            nodeSelector:
                              description: Labels that a node must have.
                              type: object
                              default: {}
                              additionalProperties:
                                type: string
                                maxLength: 4096
                            tolerations:
                              description: Taints that are tolerated.
                              type: array
                              default: []
                              maxItems: 16
                              items:
                                type: object
                                properties:
                                  key:
                                    description: "The taint's key. Default: every key."
                                    type: string
                                    maxLength: 317
                                  operator:
                                    description: "`Exists` ignores the value."
                                    type: string
                                    default: Equal
                                    enum:
                                      - Equal
                                      - Exists
                                  value:
                                    description: The taint's value.
                                    type: string
                                    maxLength: 63
                                  effect:
                                    description: "The taint's effect. Default: every effect."
                                    type: string
                                    enum:
                                      - NoSchedule
                                      - PreferNoSchedule
                                      - NoExecute
                                  tolerationSeconds:
                                    description: How long `NoExecute` is tolerated.
                                    type: integer
                                    minimum: 0
                            priorityClassName:
                              description: The PriorityClass of the pods.
                              type: string
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              maxLength: 253
                              x-kubernetes-validations:
                                - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                  message: must be lower-case letters, digits, "-" and "."
                            spread:
                              description: Whether replicas should or must spread evenly over nodes. Zones are
                                preferred.
                              type: string
                              default: Preferred
                              enum:
                                - Preferred
                                - Required
                      x-kubernetes-validations:
                        - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                            self.maxReplicas"
                          message: maxReplicas must not be below replicas
                pools:
                  description: Settings of storescp pools. A pool that is listed here stays when
                    it is empty.
                  type: array
                  default: []
                  maxItems: 32
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        description: The `pool` that ModalityAEs name.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                        maxLength: 20
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9]*[a-z0-9])?$")
                            message: must be lower-case letters, digits and "-"
                      replicas:
                        description: "The number of replicas, or with an HPA the least. Default:
                          `spec.pods.replicas`."
                        type: integer
                        minimum: 1
                        maximum: 1000
                      maxReplicas:
                        description: An HPA scales up to this. storescp always has one, by default to 4
                          times its least.
                        type: integer
                        minimum: 1
                        maximum: 1000
                      resources:
                        description: CPU and memory of each pod.
                        type: object
                        properties:
                          requests:
                            description: "What a pod reserves. Default: sized for the service."
                            type: object
                            properties:
                              cpu:
                                description: Cores, such as `2` or `500m`.
                                pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                x-kubernetes-int-or-string: true
                              memory:
                                description: Bytes, such as `512Mi`.
                                pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                x-kubernetes-int-or-string: true
                          limits:
                            description: "What a pod may use. Default: any."
                            type: object
                            properties:
                              cpu:
                                description: Cores, such as `2` or `500m`.
                                pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                x-kubernetes-int-or-string: true
                              memory:
                                description: Bytes, such as `512Mi`.
                                pattern: ^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$
                                x-kubernetes-int-or-string: true
                      placement:
                        description: Replaces `spec.pods.placement` for these pods.
                        type: object
                        properties:
                          nodeSelector:
                            description: Labels that a node must have.
                            type: object
                            default: {}
                            additionalProperties:
                              type: string
                              maxLength: 4096
                          tolerations:
                            description: Taints that are tolerated.
                            type: array
                            default: []
                            maxItems: 16
                            items:
                              type: object
                              properties:
                                key:
                                  description: "The taint's key. Default: every key."
                                  type: string
                                  maxLength: 317
                                operator:
                                  description: "`Exists` ignores the value."
                                  type: string
                                  default: Equal
                                  enum:
                                    - Equal
                                    - Exists
                                value:
                                  description: The taint's value.
                                  type: string
                                  maxLength: 63
                                effect:
                                  description: "The taint's effect. Default: every effect."
                                  type: string
                                  enum:
                                    - NoSchedule
                                    - PreferNoSchedule
                                    - NoExecute
                                tolerationSeconds:
                                  description: How long `NoExecute` is tolerated.
                                  type: integer
                                  minimum: 0
                          priorityClassName:
                            description: The PriorityClass of the pods.
                            type: string
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            maxLength: 253
                            x-kubernetes-validations:
                              - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                                message: must be lower-case letters, digits, "-" and "."
                          spread:
                            description: Whether replicas should or must spread evenly over nodes. Zones are
                              preferred.
                            type: string
                            default: Preferred
                            enum:
                              - Preferred
                              - Required
                      endpoint:
                        description: "The pool's Service. Default: the ports of
                          `spec.exposure.storage`."
                        type: object
                        properties:
                          port:
                            description: The port that peers call, such as 104 for DICOM.
                            type: integer
                            default: 11112
                            minimum: 1
                            maximum: 65535
                          tlsPort:
                            description: The TLS port, opened when `spec.tls` is set.
                            type: integer
                            default: 2762
                            minimum: 1
                            maximum: 65535
                          address:
                            description: "A fixed IP address: the load balancer's, or else the Service's
                              cluster IP."
                            type: string
                            pattern: ^[0-9a-fA-F.:]+$
                            maxLength: 45
                            x-kubernetes-validations:
                              - rule: self.matches("^[0-9a-fA-F.:]+$")
                                message: must be an IP address
                          nodePort:
                            description: "The node port behind `port`. Default: any free one."
                            type: integer
                            minimum: 1
                            maximum: 65535
                          tlsNodePort:
                            description: "The node port behind `tlsPort`. Default: any free one."
                            type: integer
                            minimum: 1
                            maximum: 65535
                          annotations:
                            description: Annotations of this Service, over the common ones.
                            type: object
                            default: {}
                            additionalProperties:
                              type: string
                              maxLength: 4096
                        x-kubernetes-validations:
                          - rule: "!has(self.port) || !has(self.tlsPort) || self.port != self.tlsPort"
                            message: port and tlsPort must differ
                    x-kubernetes-validations:
                      - rule: "!has(self.replicas) || !has(self.maxReplicas) || self.replicas <=
                          self.maxReplicas"
                        message: maxReplicas must not be below replicas
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name == b.name))
                      message: each pool needs a name of its own
                referencedVolumes:
                  description: Volumes that storescp mounts read-only, to take files by their
                    Retrieve URI.
                  type: array
                  default: []
                  maxItems: 16
                  items:
                    type: object
                    required:
                      - claimName
                      - mountPath
                    properties:
                      claimName:
                        description: A PersistentVolumeClaim that every storescp pod can mount.
                        type: string
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        maxLength: 253
                        x-kubernetes-validations:
                          - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                            message: must be lower-case letters, digits, "-" and "."
                      mountPath:
                        description: "Where it appears: the path that devices name, in
                          `storage.referencedDirectories`."
                        type: string
                        pattern: ^(\/[^/:]+)+$
                        maxLength: 1024
                        x-kubernetes-validations:
                          - rule: self.matches("^(\\/[^/:]+)+$")
                            message: must be an absolute path other than /
                scaling:
                  description: How load becomes replicas.
                  type: object
                  default: {}
                  properties:
                    associationsPerReplica:
                      description: The associations that one storescp replica is sized for.
                      type: integer
                      default: 16
                      minimum: 1
                      maximum: 1000
                    cpuPercent:
                      description: The use of the CPU request at which an HPA adds replicas.
                      type: integer
                      default: 70
                      minimum: 10
                      maximum: 1000
                    onAssociations:
                      description: "Also scale storescp on open associations. `Auto`: if an adapter
                        serves them."
                      type: string
                      default: Auto
                      enum:
                        - Auto
                        - Always
                        - Never
                grpc:
                  description: Mutual TLS between the services.
                  type: object
                  default: {}
                  properties:
                    secretName:
                      description: "A Secret with `tls.crt`, `tls.key` and `ca.crt`, good for server
                        and client use, that names SITE-SERVICE.NAMESPACE.svc
                        for each service. Default: the operator issues one."
                      type: string
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      maxLength: 253
                      x-kubernetes-validations:
                        - rule: self.matches("^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$")
                          message: must be lower-case letters, digits, "-" and "."
                    certificateDays:
                      description: The lifetime of an issued certificate. It is renewed after two
                        thirds.
                      type: integer
                      default: 90
                      minimum: 1
                      maximum: 825
              x-kubernetes-validations:
                - rule: has(self.database)
                  fieldPath: .database
                  message: "a site in a cluster needs the Secret with its PostgreSQL URL: set
                    database.secretName"
                - rule: has(self.kafka)
                  fieldPath: .kafka
                  message: "a site in a cluster needs Kafka: set kafka.brokers"
                - rule: has(self.blobStore)
                  fieldPath: .blobStore
                  message: "a site in a cluster needs a place for images: set blobStore.s3 or
                    blobStore.volumeClaimName"
            status:
              description: What the operator sees.
              type: object
              properties:
                observedGeneration:
                  description: The generation that the operator last saw.
                  type: integer
                conditions:
                  description: Accepted, Reconciled, Available, Configured, DatabaseUsable,
                    KafkaUsable, BlobStoreUsable, IssuerUsable and Ready.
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
                endpoints:
                  description: Where to reach the site. Absent while an address is pending.
                  type: object
                  properties:
                    hl7:
                      description: MLLP, as host:port.
                      type: string
                    worklist:
                      description: Worklist and MPPS, as AE@host:port.
                      type: string
                    storage:
                      description: The archive, as AE@host:port.
                      type: string
                    fhir:
                      description: The FHIR base URL.
                      type: string
                    dicomweb:
                      description: The DICOMweb base URL.
                      type: string
                services:
                  description: Each Deployment.
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - replicas
                      - readyReplicas
                      - updatedReplicas
                    properties:
                      name:
                        description: The service, or storescp-POOL.
                        type: string
                      replicas:
                        description: Replicas that are wanted.
                        type: integer
                      readyReplicas:
                        description: Replicas that are ready.
                        type: integer
                      updatedReplicas:
                        description: Replicas on the newest pod template.
                        type: integer
                readyReplicas:
                  description: Ready pods of all services.
                  type: integer
                replicas:
                  description: Wanted pods of all services.
                  type: integer
                devices:
                  description: ModalityAEs in the configuration.
                  type: integer
                configurationVersion:
                  description: The version of the rendered configuration.
                  type: string
                unknownCallers:
                  description: The ten undeclared AE titles that called most recently.
                  type: array
                  items:
                    type: object
                    required:
                      - aeTitle
                      - address
                    properties:
                      aeTitle:
                        description: The calling AE title.
                        type: string
                      address:
                        description: Where it called from.
                        type: string
          x-kubernetes-validations:
            - rule: self.metadata.name.matches('^[a-z]([-a-z0-9]{0,28}[a-z0-9])?$')
              message: a site's name has at most 30 lower-case letters, digits and "-", and
                begins with a letter
