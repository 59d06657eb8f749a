"""Python values to and from the JSON that firstpass speaks."""

import math
import os
from collections.abc import Mapping

import pandas as pd

_SPELLED = {"Inf": math.inf, "-Inf": -math.inf, "NaN": math.nan, None: math.nan}


def plain(value):
    """Lists, dicts and scalars alone. NaN is missing, as it is in pandas, and infinities travel as text."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if pd.isna(value):
        return None
    if isinstance(value, float) and math.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    return value if isinstance(value, (str, int, float)) else str(value)


def plain_data(data):
    return plain({name: data[name] for name in data.columns} if isinstance(data, pd.DataFrame) else data)


def numbers(value):
    """A float, or an array of them."""
    if not isinstance(value, list):
        return float(_SPELLED.get(value, value))
    return pd.Series([_SPELLED.get(item, item) for item in value], dtype=float).to_numpy()


def _frame(columns):
    def column(values):
        # A column of levels that has "Inf" among other text stays text.
        numeric = all(isinstance(value, (int, float)) or value in _SPELLED for value in values)
        return numbers(values) if numeric and any(isinstance(value, str) for value in values) else values

    return pd.DataFrame({name: column(values if isinstance(values, list) else [values]) for name, values in columns.items()})


class _Tables(dict):
    """pandas compares attrs when it joins frames, which fails on a plain dict of frames."""

    def __eq__(self, other):
        return self is other

    def __deepcopy__(self, memo):
        return self


def result(answer):
    """The main table, with the verb's whole output and its other tables in attrs."""
    if "tables" not in answer:
        return answer["value"]
    (_, main), *others = answer["tables"].items()
    frame = _frame(main)
    frame.attrs["output"] = answer.get("value")
    frame.attrs["tables"] = _Tables((name, _frame(columns)) for name, columns in others)
    return frame
