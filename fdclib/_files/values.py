"""Which entries of a matrix, or of a column of values, are links."""

import re
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .draft import Draft
from .headers import MEASURE, column_named
from .table import Table
from .text import number, require

_NO = r"(?i)|[-+]?inf(inity)?|∞|#?n/?a|<na>|nan|null|none|[-–.]|false|no|off|open|down|out|inactive"
_YES = dict.fromkeys(["true", "yes", "on", "closed", "up", "in", "active"], 1.0)
_STATUS = r"stat(us|e)?|\w*service|active|enabled|closed|connected|linked|exists|adjacent"
_STATUS += "|weight|capacity|quality|prr|pdr"
_ZERO_IS_ORDINARY = MEASURE + "|id|key|port|type|layer"


@lru_cache(10_000)
def entry(cell: str) -> float | None:
    """The value of a cell. It is 0 for every way to say "nothing here", and None for text."""
    with suppress(ValueError, ArithmeticError):
        if re.fullmatch(r"-?[1-9]\d*/\d+", cell):
            return float(Fraction(cell))
        if re.search(r"\d[ij]\)?$", cell):  # a complex number, as Python or MATLAB writes it
            return abs(complex(cell.replace("i", "j").replace("+-", "-")))
    return 0 if re.fullmatch(_NO, cell) else _YES.get(cell.lower(), number(cell.rstrip("%")))


def are_links(values: np.ndarray, draft: Draft, full: bool, advice: str = "") -> np.ndarray:
    """Which values are links. Those that stand apart, as a stand-in for 0 does, get a note.

    `full` says that there is no 0 to mean "no link", so that another number may do so.
    """
    links = np.isfinite(values) & (abs(values) > (draft.tolerance or 0))
    found, doubts = np.unique(values[links].real).astype(float), {}
    if len(found) > 1 and draft.no_link is None and draft.tolerance is None:
        sizes = np.sort(abs(found))
        tiny = (sizes[:-1] < 1e-5 * min(sizes[-1], 10)) & (sizes[1:] > 100 * sizes[:-1])
        doubts = {f"as small as {x:.1g}": f"tolerance={2 * x:.1g}" for x in sizes[:-1][tiny][-1:]}
        for x, apart in [(found[0], found[1] > 0), (found[-1], found[-1] > 1.1 * abs(found[-2]))]:
            stand_in = re.fullmatch(r"-1|-?999+|-99", f"{x:g}") or x > max(50 * found[-2], 98)
            if full and apart and stand_in:
                doubts[f"of {x:.16g}"] = f"no_link={x:.16g}"
    for value, argument in doubts.items():
        draft.notes += [f"A value {value} was read as a link; if not one, pass {advice}{argument}."]
    return links & (values != draft.no_link)


def rows_that_link(table: Table, ends: list[int], draft: Draft) -> np.ndarray:
    """Every row, unless a column of values is named. One that should have been gets a note."""
    others = range(max(ends) + 1, table.width)
    for column in others if draft.value_column is None else [table.column(draft.value_column)]:
        cells, title = table.cells(column), table.header[column : column + 1]
        values = np.array([entry(cell) for cell in cells], float)
        text, advice = np.isnan(values), f"value_column={column + 1 + table.margin}"
        if draft.value_column is not None:
            require(not text.any(), f"{advice} holds {cells[text.argmax()]!r}, not a value.")
            return are_links(values, draft, False)
        rising = (np.diff(values) >= 0).all() and len(set(values)) > 2  # times, or ids
        sole = len(others) == 1 and column_named(_ZERO_IS_ORDINARY, title) is None and not rising
        switch = set(values) == {0, 1} and (not title or values.mean() >= 0.5)
        like_status = sole or switch or column_named(_STATUS, title) == 0
        if like_status and values.any() and not text.any():
            are_links(values, draft, 0 not in values, f"{advice}, ")
            rows = zip(cells, *map(table.cells, ends))
            for cell in [cell for cell, u, v in rows if cell and not entry(cell) and u != v][:1]:
                draft.notes += [f"A value of {cell} was read as a link; if not one, pass {advice}."]
    unused = draft.value_column is None and (draft.no_link, draft.tolerance) != (None, None)
    require(not unused, "In a list of edges, no_link= and tolerance= need value_column=.")
    return np.ones(len(table.body))
