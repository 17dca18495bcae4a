"""A RIS and a scanner made of python-hl7 and pynetdicom. Prints what was acknowledged, as JSON.

Usage: modality.py exam|order|stream SITE NAMESPACE ACCESSION [TRACEPARENT|DIRECTORY]
"""
import json
import os
import sys
import time

from hl7.client import MLLPClient
from pydicom import Dataset
from pydicom.dataset import FileMetaDataset
from pydicom.uid import CTImageStorage, ExplicitVRLittleEndian, generate_uid
from pynetdicom import AE
from pynetdicom.sop_class import ModalityPerformedProcedureStep, ModalityWorklistInformationFind

action, site, namespace, accession, *rest = sys.argv[1:]
PATIENT = f"P-{accession}"
TODAY = time.strftime("%Y%m%d", time.gmtime())


def host(part):
    return f"{site}-{part}.{namespace}.svc"


def data_set(**fields):
    result = Dataset()
    for keyword, value in fields.items():
        setattr(result, keyword, value)
    return result


def associate(part, port, called, *classes):
    scanner = AE("CT01")
    scanner.acse_timeout = scanner.dimse_timeout = scanner.network_timeout = 120
    for sop_class in classes:
        scanner.add_requested_context(sop_class, ExplicitVRLittleEndian)
    association = scanner.associate(host(part), port, ae_title=called)
    assert association.is_established, f"no association with {part}"
    return association


def archive():
    return associate("storage", 104, "GANTRY", CTImageStorage)


def order(traceparent=None):
    request = {1: "1", 2: accession, 3: accession, 4: "CTHEAD^CT head^LOCAL", 18: accession,
               19: accession, 20: accession, 24: "CT", 27: f"^^^{TODAY}120000"}
    segments = [
        f"MSH|^~\\&|RIS|GENERAL|GANTRY|GENERAL|{TODAY}110000||ORM^O01|{accession}|P|2.3.1",
        f"PID|1||{PATIENT}^^^GENERAL||TEST^ALPHA||19700101|F",
        f"ORC|NW|{accession}|{accession}||SC||^^^{TODAY}120000",
        "OBR|" + "|".join(request.get(field, "") for field in range(1, 28)),
        *([f"ZTC|{traceparent}"] if traceparent else []),
    ]
    with MLLPClient(host("hl7"), 2575) as client:
        answer = client.send_message("\r".join(segments)).decode()
    assert "MSA|AA" in answer, answer


def store(association, study, series):
    image = data_set(
        SOPClassUID=CTImageStorage, SOPInstanceUID=generate_uid(), StudyInstanceUID=study,
        SeriesInstanceUID=series, Modality="CT", AccessionNumber=accession, PatientID=PATIENT,
        PatientName="TEST^ALPHA", PatientBirthDate="19700101", PatientSex="F", StudyDate=TODAY,
        Rows=64, Columns=64, BitsAllocated=16, BitsStored=16, HighBit=15, SamplesPerPixel=1,
        PixelRepresentation=0, PhotometricInterpretation="MONOCHROME2", PixelData=os.urandom(8192))
    image.file_meta = FileMetaDataset()
    image.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
    status = association.send_c_store(image).get("Status")
    assert status == 0, f"C-STORE answered {status}"
    return image.SOPInstanceUID


def send(study, series, count):
    association = archive()
    instances = [store(association, study, series) for _ in range(count)]
    association.release()
    return instances


def find_step(worklist):
    keys = data_set(AccessionNumber=accession, StudyInstanceUID="", RequestedProcedureID="",
                    ScheduledProcedureStepSequence=[data_set(ScheduledProcedureStepID="")])
    for _ in range(240):
        answers = worklist.send_c_find(keys, ModalityWorklistInformationFind)
        if matches := [match for _, match in answers if match]:
            return matches[0]
        time.sleep(0.5)
    raise TimeoutError("the order is not on the worklist")


def exam(series):
    mpps, step_uid = ModalityPerformedProcedureStep, generate_uid()
    worklist = associate("worklist", 11113, "GANTRY_MWL", ModalityWorklistInformationFind, mpps)
    step = find_step(worklist)
    scheduled = data_set(
        StudyInstanceUID=step.StudyInstanceUID, AccessionNumber=accession,
        RequestedProcedureID=step.RequestedProcedureID,
        ScheduledProcedureStepID=step.ScheduledProcedureStepSequence[0].ScheduledProcedureStepID)
    begun = data_set(
        ScheduledStepAttributesSequence=[scheduled], PatientID=PATIENT, PatientName="TEST^ALPHA",
        PerformedProcedureStepID="1", PerformedStationAETitle="CT01", Modality="CT",
        PerformedProcedureStepStartDate=TODAY, PerformedProcedureStepStartTime="120000",
        PerformedProcedureStepStatus="IN PROGRESS")
    assert worklist.send_n_create(begun, mpps, step_uid)[0].Status == 0
    instances = send(step.StudyInstanceUID, series, 3)
    images = [data_set(ReferencedSOPClassUID=CTImageStorage, ReferencedSOPInstanceUID=uid)
              for uid in instances]
    ended = data_set(
        PerformedProcedureStepStatus="COMPLETED", PerformedProcedureStepEndDate=TODAY,
        PerformedProcedureStepEndTime="121000",
        PerformedSeriesSequence=[data_set(
            SeriesInstanceUID=series, ProtocolName="Head", ReferencedImageSequence=images)])
    assert worklist.send_n_set(ended, mpps, step_uid)[0].Status == 0
    worklist.release()
    return step.StudyInstanceUID, instances


def stream(study, series, directory):
    """Sends on one long association and on many short ones, until 8 s after a file `stop`."""
    long_lived, instances, last = archive(), [], None
    open(os.path.join(directory, "begun"), "w").close()
    while last is None or time.monotonic() < last:
        instances += [store(long_lived, study, series), *send(study, series, 1)]
        if last is None and os.path.exists(os.path.join(directory, "stop")):
            last = time.monotonic() + 8
        time.sleep(0.4)
    long_lived.release()
    return instances


# pynetdicom's threads would keep a failed run alive.
sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))
study, series = generate_uid(), generate_uid()
if action == "exam":
    order(*rest)
    study, instances = exam(series)
elif action == "order":
    order()
    instances = send(study, series, 3)
else:
    instances = stream(study, series, *rest)
print(json.dumps({"patient": PATIENT, "study": study, "series": series, "instances": instances}))
