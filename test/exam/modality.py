"""A RIS and a scanner's MPPS, played by python-hl7 and pynetdicom."""

import json
import sys

import hl7
from hl7.client import MLLPClient
from pydicom import Dataset
from pynetdicom import AE
from pynetdicom.sop_class import ModalityPerformedProcedureStep as MPPS


def order(endpoint, message):
    with MLLPClient(endpoint["host"], endpoint["port"]) as client:
        answer = client.send_message(message).decode().strip("\x0b\x1c\r")
    return str(hl7.parse(answer).segment("MSA")[1])


def data_set(**attributes):
    made = Dataset()
    for keyword, value in attributes.items():
        setattr(made, keyword, value)
    return made


def mpps(endpoint, exam, state):
    ae = AE(exam["stationAeTitle"])
    ae.add_requested_context(MPPS)
    association = ae.associate(endpoint["host"], endpoint["port"], ae_title=endpoint["aeTitle"])
    uid = exam["studyInstanceUid"] + ".9"
    if state == "IN PROGRESS":
        step = data_set(
            StudyInstanceUID=exam["studyInstanceUid"],
            AccessionNumber=exam["accessionNumber"],
            ScheduledProcedureStepID=exam["accessionNumber"],
        )
        created = data_set(
            PatientID=exam["patientId"],
            PatientName=f"{exam['familyName']}^{exam['givenName']}",
            Modality="CT",
            PerformedStationAETitle=exam["stationAeTitle"],
            PerformedProcedureStepID="1",
            PerformedProcedureStepStartDate="20260101",
            PerformedProcedureStepStartTime="120000",
            PerformedProcedureStepEndDate=None,
            PerformedProcedureStepEndTime=None,
            PerformedProcedureStepStatus=state,
            PerformedSeriesSequence=[],
            ScheduledStepAttributesSequence=[step],
        )
        status, _ = association.send_n_create(created, MPPS, uid)
    else:
        series = data_set(SeriesInstanceUID=exam["seriesInstanceUid"], ProtocolName="Phantom")
        changed = data_set(
            PerformedProcedureStepStatus=state,
            PerformedProcedureStepEndDate="20260101",
            PerformedProcedureStepEndTime="121000",
            PerformedSeriesSequence=[series],
        )
        status, _ = association.send_n_set(changed, MPPS, uid)
    association.release()
    return status.Status


action, *arguments = json.loads(sys.argv[1])
print(json.dumps({"order": order, "mpps": mpps}[action](*arguments)))
