"""Exercises the Python client, and prints what it found as JSON. Arguments: the example spec and its data."""

import contextlib
import io
import json
import math
import os
import pathlib
import signal
import sys

import firstpass as fp
import pandas as pd
import yaml

spec_path, data_path = map(pathlib.Path, sys.argv[1:])
trials = pd.read_csv(data_path, dtype={"Cond": "category"}, float_precision="round_trip")
pid = fp.start()

with contextlib.redirect_stderr(io.StringIO()) as shown:
    fits = fp.fit(spec_path, trials, subjects=[1, 2], progress=True)

spec = {
    "model": "ddm",
    "factors": {"key": ["y", "no"], "block": ["01"]},
    "parameters": {"a": {"by": "key", "levels": {"y": 1, "no": 2}}, "v": {"value": 1e-3, "range": [-math.inf, math.inf]}, "t0": 0.3},
    "fit": {"errors": False},
}
pathlib.Path("written.yaml").write_text(yaml.dump(spec, sort_keys=False))
pathlib.Path("flow.yaml").write_text(yaml.dump(spec, sort_keys=False, default_flow_style=True))
pathlib.Path("written.json").write_text(json.dumps(spec))
uppers = [fp.predict(model).query("response == 'upper'") for model in ["written.yaml", "flow.yaml", "written.json", spec]]

try:
    fp.predict({"model": "dcm"})
except fp.InputError as raised:
    error = str(raised)

draws = [fp.rdiffusion(5, a=1, v=2, t0=0.3, seed=3) for _ in range(2)]
found = {
    "muc": fits["muc"].tolist(),
    "cost": fp.score(yaml.safe_load(spec_path.read_text()), trials)["cost"].sum(),
    "progress": shown.getvalue(),
    "written": [{"conditions": rows["condition"].tolist(), "p": rows["p"].tolist()} for rows in uppers],
    "total": fp.pdiffusion(math.inf, "upper", a=1, v=2, t0=0.3),
    "sameDraws": draws[0].equals(draws[1]) and len(pd.concat(draws)) == 10,
    "logOfZero": bool(fp.dfddm([0.1, 0.5], "upper", v=1, a=1, t0=0.3, log=True)[0] == -math.inf),
    "level": fp.predict({"model": "ddm", "factors": {"size": ["größer"]}})["condition"][0],
    "ported": fp.port("analysis.R")["spec"]["model"]["name"],
    "error": error,
    "sameProcess": fp._server._process.pid == pid,
}

os.kill(pid, signal.SIGKILL)
fp._server._process.wait()
found["restarted"] = fp.pdiffusion(1, a=1, v=2, t0=0.3) > 0.8
print(json.dumps(found))
