"""Compares pairs of sent and retrieved files with pydicom, and prints how each pair differs."""

import json
import sys
import warnings

import numpy
import pydicom

warnings.simplefilter("ignore")
SIGNATURE = {0x4FFE0001, 0xFFFAFFFA}


def values(data_set, ignored):
    """storescu itself recalculates group lengths and drops trailing padding."""
    return {
        f"{element.tag}": [values(item, ignored) for item in element.value] if element.VR == "SQ" else element.value
        for element in data_set
        if element.tag.element != 0 and element.tag != 0xFFFCFFFC and element.tag not in ignored
    }


differences = {}
for sent_path, retrieved_path in json.load(sys.stdin):
    sent, retrieved = (pydicom.dcmread(path, force=True) for path in (sent_path, retrieved_path))
    decode = sys.argv[1:] == ["--decode"]
    ignored = SIGNATURE | ({0x7FE00010} if decode else set())
    left, right = values(sent, ignored), values(retrieved, ignored)
    differing = [tag for tag in {*left, *right} if left.get(tag, "absent") != right.get(tag, "absent")]
    if decode and not numpy.array_equal(sent.pixel_array, retrieved.pixel_array):
        differing.append("pixels")
    if differing:
        differences[sent_path] = sorted(differing)
print(json.dumps(differences))
