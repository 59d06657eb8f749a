"""Runs a PyDDM script, and gives the package's own negative log likelihood of its model and sample."""

import json
import os
import pathlib
import runpy
import sys

import pyddm

os.chdir(json.loads(pathlib.Path(sys.argv[1]).read_text())["folder"])
made = runpy.run_path("analysis.py").values()
model, sample = (next(value for value in made if isinstance(value, kind)) for kind in (pyddm.Model, pyddm.Sample))
print(json.dumps({"cost": float(pyddm.get_model_loss(model, sample))}))
