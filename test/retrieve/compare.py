"""Judges what came back from the archive by pydicom. Each command prints JSON."""

import io
import json
import sys
import warnings
from pathlib import Path

import numpy
import pydicom
from dicomweb_client.api import DICOMwebClient
from PIL import Image
from pydicom.pixels import apply_color_lut, pixel_array
from pydicom.pixels.decoders import ExplicitVRLittleEndianDecoder
from pydicom.pixels.utils import as_pixel_options
from pydicom.uid import JPEG2000Lossless, JPEGLosslessSV1, JPEGLSLossless, RLELossless
from requests import HTTPError

warnings.simplefilter("ignore")
OCTETS = (("application/octet-stream", "1.2.840.10008.1.2.1"),)


def prepare(source, target):
    """Copies each whole sample into one series. Many share their UIDs, so each gets its own."""
    for number, path in enumerate(sorted(Path(source).glob("*.dcm")), 1):
        try:
            dataset = pydicom.dcmread(path)
            if "truncated" in path.name or not dataset.SOPClassUID.startswith("1.2.840.10008."):
                continue
            dataset.SOPInstanceUID = dataset.file_meta.MediaStorageSOPInstanceUID = f"2.25.{number}"
            dataset.StudyInstanceUID, dataset.SeriesInstanceUID = "2.25.1000", "2.25.2000"
            dataset.PatientID, dataset.PatientName = "SAMPLES", "TEST^SAMPLES"
            dataset.IssuerOfPatientID = dataset.PatientBirthDate = dataset.PatientSex = ""
            dataset.AccessionNumber = ""
            dataset.file_meta.MediaStorageSOPClassUID = dataset.SOPClassUID
            dataset.save_as(Path(target) / path.name, enforce_file_format=True)
        except (AttributeError, TypeError, pydicom.errors.InvalidDicomError):
            # It is no instance, or pydicom cannot write it again.
            (Path(target) / path.name).unlink(missing_ok=True)
    return len(list(Path(target).iterdir()))


def originals(directory):
    return {path.name: pydicom.dcmread(path) for path in sorted(Path(directory).iterdir())}


def differences(sent, found):
    tags = [tag for tag in sent.keys() if tag.element and tag != 0xFFFCFFFC]
    changed = [tag for tag in tags if tag not in found or sent[tag].value != found[tag].value]
    added = [tag for tag in found.keys() if tag not in sent and tag.group not in (0x4FFE, 0xFFFA)]
    return [str(tag) for tag in changed + added]


def elements(directory, returned):
    by_uid = {dataset.SOPInstanceUID: dataset for dataset in returned}
    faults = {
        name: differences(sent, by_uid[sent.SOPInstanceUID])
        if sent.SOPInstanceUID in by_uid
        else ["missing"]
        for name, sent in originals(directory).items()
    }
    return {name: fault for name, fault in faults.items() if fault}


def client(url, token):
    return DICOMwebClient(f"{url}/dicomweb", headers={"Authorization": f"Bearer {token}"})


def files(directory, other):
    return elements(directory, originals(other).values())


def wado(directory, url, token):
    any_syntax = (("application/dicom", "*"),)
    return elements(directory, client(url, token).retrieve_study("2.25.1000", any_syntax))


def get(directory, port):
    from pynetdicom import AE, build_role, evt
    from pynetdicom.sop_class import StudyRootQueryRetrieveInformationModelGet as model

    kinds = {(d.SOPClassUID, d.file_meta.TransferSyntaxUID) for d in originals(directory).values()}
    returned = []
    ae = AE("VIEWER")
    ae.add_requested_context(model)
    for kind in kinds:
        ae.add_requested_context(*kind)
    association = ae.associate(
        "127.0.0.1",
        int(port),
        ae_title="GANTRY",
        ext_neg=[build_role(uid, scp_role=True) for uid in {uid for uid, _ in kinds}],
        evt_handlers=[(evt.EVT_C_STORE, lambda event: returned.append(event.dataset) or 0)],
    )
    query = pydicom.Dataset()
    query.QueryRetrieveLevel, query.StudyInstanceUID = "STUDY", "2.25.1000"
    list(association.send_c_get(query, model))
    association.release()
    return elements(directory, returned)


def frames(directory, url, token):
    """For each image that pydicom decodes, the largest difference of a sample, and its syntax."""
    archive, distances = client(url, token), {}
    for name, sent in originals(directory).items():
        try:
            expected = pixel_array(sent).astype(numpy.int64)
        except Exception:
            continue
        uids = ("2.25.1000", "2.25.2000", sent.SOPInstanceUID)
        try:
            native = archive.retrieve_instance(*uids, (("application/dicom", OCTETS[0][1]),))
            numbers = list(range(1, int(sent.get("NumberOfFrames") or 1) + 1))
            joined = b"".join(archive.retrieve_instance_frames(*uids, numbers, OCTETS))
            options = as_pixel_options(native, pixel_keyword="PixelData")
            by_frames, _ = ExplicitVRLittleEndianDecoder.as_array(joined, **options)
            found = (pixel_array(native), by_frames)
            distance = max(int(numpy.abs(expected - each).max()) for each in found)
        except Exception as error:
            distance = str(error)[:200]
        distances[name] = [distance, sent.file_meta.TransferSyntaxUID]
    return distances


def recoded(directory, url, token, *names):
    """The samples and lossless syntaxes in which pydicom does not find the same pixels again."""
    archive, faults = client(url, token), []
    for name in names:
        sent = pydicom.dcmread(Path(directory) / name)
        for syntax in (RLELossless, JPEGLosslessSV1, JPEGLSLossless, JPEG2000Lossless):
            wanted = (("application/dicom", syntax),)
            try:
                found = archive.retrieve_instance("2.25.1000", "2.25.2000", sent.SOPInstanceUID, wanted)
            except HTTPError as error:
                faults.append([name, syntax, error.response.status_code])
                continue
            same = numpy.array_equal(pixel_array(found), pixel_array(sent))
            if not same or found.file_meta.TransferSyntaxUID != syntax:
                faults.append([name, syntax])
    return faults


def colours(directory, url, token, *names):
    """For each sample, the largest difference between its rendering and pydicom's colours."""
    archive, distances = client(url, token), []
    for name in names:
        sent = pydicom.dcmread(Path(directory) / name)
        expected = pixel_array(sent).astype(int)
        if sent.PhotometricInterpretation == "PALETTE COLOR":
            expected = apply_color_lut(sent.pixel_array, sent) >> 8
        uids = ("2.25.1000", "2.25.2000", sent.SOPInstanceUID)
        picture = Image.open(io.BytesIO(archive.retrieve_instance_rendered(*uids, ("image/png",))))
        distances.append(int(numpy.abs(numpy.asarray(picture).astype(int) - expected).max()))
    return distances


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
