"""Evidence-accumulation models of choices and response times, through the firstpass command."""

import os
import secrets
import sys

from ._convert import numbers as _numbers, plain as _plain, plain_data as _plain_data, result as _result
from ._process import FirstpassError, FirstpassWarning, InputError, Server as _Server

_server = _Server()
start = _server.start
stop = _server.stop


def _camel(name):
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


def _verb(name, summary):
    def verb(model, data=None, /, *, progress=None, **options):
        data = options.pop("data", data)
        options = {_camel(key): _plain(value) for key, value in options.items() if value is not None}
        if data is not None:
            options["data"] = _plain_data(data)
        if progress is None:
            progress = sys.stderr.isatty() or "ipykernel" in sys.modules
        request = {"verb": name, "model": _plain(model), "options": options, "folder": os.getcwd()}
        return _result(_server.ask(request, progress))

    verb.__name__ = verb.__qualname__ = name
    verb.__doc__ = f"{summary}\n\n`model` is a dict, or the path of a spec or script. `data` is a DataFrame or paths."
    return verb


check = _verb("check", "How the model and the data were understood, as a dict.")
predict = _verb("predict", "A row for each condition and response: probability, mean and quantiles in seconds.")
simulate = _verb("simulate", 'A row for each trial. The true values are in .attrs["tables"]["parameters"].')
score = _verb("score", "A row for each subject, with the cost at the model's values.")
fit = _verb("fit", "A row for each subject, with estimates and standard errors.")
sample = _verb("sample", 'A row for each parameter of the posterior. The draws are in .attrs["tables"]["draws"].')
port = _verb("port", "A script's spec, with what was carried over and skipped, as a dict.")


def call(fn, /, *positional, seed=None, **named):
    """A distribution function under its R name and arguments. Write lower.tail as lower_tail."""
    dotted = {"lower_tail": "lower.tail", "log_p": "log.p"} if "cswald" in fn else {"args_dist": "args.dist"}
    request = {
        "verb": "call",
        "fn": fn,
        "positional": _plain(positional),
        "named": {dotted.get(key, key): _plain(value) for key, value in named.items()},
        "seed": secrets.randbits(48) if seed is None else int(seed),
    }
    answer = _server.ask(request)
    return _result(answer) if "tables" in answer else _numbers(answer["value"])


def _function(package, name):
    def function(*positional, **named):
        return call(f"{package}::{name}", *positional, **named)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"Takes the arguments of R's {package}::{name}."
    return function


ddiffusion, pdiffusion, qdiffusion, rdiffusion = (_function("rtdists", f"{kind}diffusion") for kind in "dpqr")
dLBA, pLBA, qLBA, rLBA = (_function("rtdists", f"{kind}LBA") for kind in "dpqr")
n1PDF, n1CDF = (_function("rtdists", name) for name in ("n1PDF", "n1CDF"))
dfddm, pfddm = (_function("fddm", f"{kind}fddm") for kind in "dp")
dcswald, pcswald, qcswald, rcswald = (_function("bmm", f"{kind}cswald") for kind in "dpqr")
