"""Prints a recording's result and a hash of its traces and features. Runs on either side."""

import hashlib
import json
import platform
import sys

import edge
from edge.core.windows import window_features
from edge.dsp.front_end import FrontEnd
from edge.dsp.windows import Windower
from edge.methods.screening.model import load_model


def fingerprint(path: str) -> dict[str, object]:
    recording, settings = edge.read(path), load_model().settings
    rows, digest = range(len(recording.labels)), hashlib.sha256()
    vote = settings.filter_of(rows)
    front_end, windower = FrontEnd(len(rows), recording.rate, vote), Windower(vote)
    for seconds in front_end.run(recording.blocks()):
        digest.update(seconds.traces[:, rows].tobytes())
        if windows := windower.push(seconds):
            digest.update(window_features(settings.extractor, windows).tobytes())
    found = {"machine": platform.machine(), "features": digest.hexdigest()}
    return found | edge.screen(recording).to_dict()


if __name__ == "__main__":
    print(json.dumps(fingerprint(sys.argv[1])))
