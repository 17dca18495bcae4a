apiVersion: v2
name: gantry
description: The Gantry operator, which runs hospital imaging sites (HL7, DICOM, FHIR)
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.31.0-0"
keywords: [dicom, hl7, fhir, pacs, operator]
