"""A backend service that pages, updates and exports with fhirpy. Arguments: base URL, token."""

import json
import sys
import time

import requests
from fhirpy import SyncFHIRClient

base, token = sys.argv[1:]
authorization = f"Bearer {token}"
client = SyncFHIRClient(base, authorization=authorization)

for number in range(7):
    client.resource("Patient", name=[{"family": "TEST", "given": [f"N{number}"]}]).save()

search = client.resources("Patient").search(family="test").sort("-given").limit(3)
patients = search.fetch_all()
patients[0]["gender"] = "other"
patients[0].save()
try:
    client.resources("Observation").fetch()
    refusal = None
except Exception as error:
    refusal = type(error).__name__

# fhirpy does not show response headers, which the bulk protocol needs.
session = requests.Session()
session.headers.update({"Authorization": authorization, "Prefer": "respond-async"})
status_url = session.get(f"{base}/Patient/$export").headers["Content-Location"]
while session.get(status_url).status_code == 202:
    time.sleep(0.1)
manifest = client.execute(status_url, method="get")
lines = [line for file in manifest["output"] for line in session.get(file["url"]).iter_lines()]

print(
    json.dumps(
        {
            "paged": [patient["name"][0]["given"][0] for patient in patients],
            "count": search.count(),
            "version": patients[0]["meta"]["versionId"],
            "refusal": refusal,
            "exported": [json.loads(line).get("gender") for line in lines],
        }
    )
)
