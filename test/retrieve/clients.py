"""Stores an image with dicomweb-client, and checks each way of asking for it."""

import io
import sys
import zipfile

import numpy
import pydicom
import requests
from dicomweb_client.api import DICOMwebClient
from PIL import Image
from pydicom.fileset import FileSet
from pydicom.pixels import apply_modality_lut, apply_windowing

url, token, path, directory = sys.argv[1:]
headers = {"Authorization": f"Bearer {token}"}
client = DICOMwebClient(f"{url}/dicomweb", headers=headers, chunk_size=10_000)
sent = pydicom.dcmread(path)
uids = (sent.StudyInstanceUID, sent.SeriesInstanceUID, sent.SOPInstanceUID)

answer = client.store_instances([sent])
assert answer.ReferencedSOPSequence[0].ReferencedSOPInstanceUID == uids[2]

studies = client.search_for_studies(search_filters={"PatientID": sent.PatientID}, fields=["PatientAge"])
assert pydicom.Dataset.from_json(studies[0]).PatientAge == sent.PatientAge
assert len(client.search_for_series(uids[0])) == len(client.search_for_instances(*uids[:2])) == 1
assert client.search_for_studies(search_filters={"PatientID": "NOBODY"}) == []

for found in (client.retrieve_study(uids[0]), client.retrieve_series(*uids[:2])):
    assert [dataset.PixelData for dataset in found] == [sent.PixelData]


def bulk_data(uri):
    assert uri.startswith(f"{url}/"), uri
    return bytes(client.retrieve_bulkdata(uri)[0])


metadata = pydicom.Dataset.from_json(client.retrieve_series_metadata(*uids[:2])[0], bulk_data)
for element in sent:
    if element.keyword not in ("SpecificCharacterSet", "DataSetTrailingPadding"):
        if element.VR == "FL":
            assert numpy.allclose(metadata[element.tag].value, element.value), element
        else:
            assert metadata[element.tag].value == element.value, element
assert client.retrieve_instance_frames(*uids, [1]) == [sent.PixelData]

sent.WindowCenter, sent.WindowWidth = 40, 400
expected = apply_windowing(apply_modality_lut(sent.pixel_array, sent), sent)
expected = (expected - expected.min()) / (expected.max() - expected.min()) * 255
for media_type, tolerance in (("image/png", 0.5), ("image/jpeg", 5)):
    picture = client.retrieve_instance_rendered(*uids, (media_type,), {"window": "40,400,linear"})
    assert numpy.abs(numpy.asarray(Image.open(io.BytesIO(picture))) - expected).mean() < tolerance

archive = requests.get(f"{url}/dicomweb/studies/{uids[0]}?accept=application/zip", headers=headers)
zipfile.ZipFile(io.BytesIO(archive.content)).extractall(directory)
listed = FileSet(pydicom.dcmread(f"{directory}/DICOMDIR"))
assert [each.load().PixelData for each in listed] == [sent.PixelData]
