"""Times PyDDM's default fit of a leaky diffusion model, on its default grid."""
import json
import logging
import sys
import time

import pandas
import pyddm

pyddm.set_log_level(logging.ERROR)
with open(sys.argv[1]) as file:
    given = json.load(file)
sample = pyddm.Sample.from_pandas_dataframe(pandas.DataFrame(given["trials"]), "rt", "correct")
model = pyddm.gddm(
    drift=lambda scale, leak, coherence, x: scale * coherence - leak * x,
    bound="bound",
    nondecision="nonDecision",
    parameters={name: tuple(limits) for name, limits in given["ranges"].items()},
    conditions=["coherence"],
    T_dur=given["horizon"],
)
before = time.process_time()
model.fit(sample, fitparams={"seed": 1}, verbose=False)
seconds = time.process_time() - before
values = dict(zip(["scale", "leak", "bound", "nonDecision"], map(float, model.get_model_parameters())))
print(json.dumps({"seconds": seconds, "values": values}))
