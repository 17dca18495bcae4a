"""Asks for storage commitment with pynetdicom, and prints each answer as a line of JSON."""

import json
import queue
import sys
import threading

from pydicom import Dataset
from pynetdicom import AE, evt
from pynetdicom.sop_class import StorageCommitmentPushModel as COMMITMENT

task = json.loads(sys.argv[1])
reports = queue.Queue()
answering = []


def on_report(event):
    answering.append(threading.current_thread())
    report = event.event_information
    context = event.assoc.accepted_contexts[0]
    reports.put({
        "eventType": event.event_type,
        "transaction": report.TransactionUID,
        "committed": [i.ReferencedSOPInstanceUID for i in report.get("ReferencedSOPSequence", [])],
        "failed": {i.ReferencedSOPInstanceUID: i.FailureReason for i in report.get("FailedSOPSequence", [])},
        "openedBy": event.assoc.requestor.ae_title,
        "asUser": context.as_scu,
    })
    return 0x0000, None


def ask(ae, handlers):
    ae.add_requested_context(COMMITMENT)
    association = ae.associate("127.0.0.1", task["port"], ae_title=task["called"], evt_handlers=handlers)
    request = Dataset()
    request.TransactionUID = task["transaction"]
    request.ReferencedSOPSequence = []
    for sop_class, instance in task["instances"]:
        item = Dataset()
        item.ReferencedSOPClassUID = sop_class
        item.ReferencedSOPInstanceUID = instance
        request.ReferencedSOPSequence.append(item)
    status, _ = association.send_n_action(request, task["action"], COMMITMENT, "1.2.840.10008.1.20.1.1")
    return association, status.Status


ae = AE(task["calling"])
handlers = [(evt.EVT_N_EVENT_REPORT, on_report)]
if task["mode"] == "listen":
    done = queue.Queue()
    ae.add_supported_context(COMMITMENT, scu_role=False, scp_role=True)
    ending = [(evt.EVT_RELEASED, done.put)]
    server = ae.start_server(("127.0.0.1", task["port"]), block=False, evt_handlers=handlers + ending)
    print(json.dumps(reports.get(timeout=50)))
    done.get(timeout=10)
    server.shutdown()
else:
    stay = task["mode"] == "stay"
    association, status = ask(ae, handlers if stay else [])
    report = reports.get(timeout=50) if stay and status == 0 else {}
    print(json.dumps({"status": status, **report}))
    # pynetdicom answers a report in a thread of its own, and can hang if it releases meanwhile.
    for thread in answering:
        thread.join(timeout=10)
    association.release()
