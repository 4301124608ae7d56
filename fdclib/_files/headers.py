"""Find the header of a table, and what its words say about the columns."""

import re
from collections.abc import Iterator

from .rows import Row
from .text import number

MAX_TITLE_ROWS = 20
LONGITUDE, LATITUDE = "lon|long|lng|longitude", "lat|latitude"
MEASURE = "w|weights?|cost|length|dist(ance)?|km|delay|time|capacity|hops|depth|year"

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("fbus", "tbus"), ("bus0", "bus1")]
_ENDS += [(start, end) for start in ("source", "src", "origin") for end in ("destination", "dest")]
_ENDS += [(v + a, v + b) for v in ("node", "bus", "vertex") for a, b in ("12", "ab", "ij")]
# These mark a header, but not its ends: start and end may be times, and tx and rx powers.
_PAIRS = "u,v|i,j|s,t|start,end|head,tail|tail,head|tx,rx|row,col|left,right|parent,child|ego,alter"
_PAIRS += "|child,parent|send(er|ing)[^,]*,receiv(er|ing)[^,]*|subject,(predicate|object)"
_AXIS = r"(pos|loc|coord)?{}(pos\w*|loc\w*|coord\w*)?"
_AXES = _AXIS.format("x") + "|easting", _AXIS.format("y") + "|northing", _AXIS.format("z")


def column_named(pattern: str, cells: list[str]) -> int | None:
    """The first column whose name has a word that matches: `X (m)` and `posX` both have `x`."""
    for column, cell in enumerate(cells):
        words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
        if any(re.fullmatch(pattern, word) for word in words):
            return column
    return None


def end_pairs(cells: list[str]) -> Iterator[list[int]]:
    """The pairs of columns named for the ends, such as `FromNode` and `ToNode`, plainest first."""
    plain = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    for start, end in _ENDS:
        for name in sorted(plain, key=len):
            if start in name and (partner := name.replace(start, end, 1)) in plain:
                yield [plain.index(name), plain.index(partner)]


def end_columns(cells: list[str]) -> list[int]:
    return next(end_pairs(cells), [])


def paired(titles: list[str]) -> bool:
    """Whether two titles go together, as `start` and `end`, `A` and `B` or `id1` and `id2` do."""
    twins = r"(?P<a>.*)1(?P<b>.*),(?P=a)2(?P=b)|(?P<c>.*)a(?P<d>\b.*|_.*),(?P=c)b(?P=d)"
    return bool(re.fullmatch(f"{_PAIRS}|p,q|0,1|{twins}", ",".join(titles).lower()))


def axis_columns(cells: list[str]) -> list[int]:
    """The columns of x, y and perhaps z, or of longitude and latitude, if there are any."""
    for axes in (_AXES, (LONGITUDE, LATITUDE)):
        # A title that is only the axis comes first: x before vel_x.
        exact = [[cell for cell in cells if re.fullmatch(axis, cell, re.I)] for axis in axes]
        columns = [cells.index(x[0]) if x else column_named(a, cells) for a, x in zip(axes, exact)]
        if None not in columns[:2] and columns[0] != columns[1]:
            return [column for column in columns if column is not None]
    return []


def known_header(rows: list[Row]) -> int | None:
    """The index of the row that names the columns in words that we know, if one does."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        ends, axes = end_columns(row.cells), axis_columns(row.cells)
        if not (index or ends or axes) and re.fullmatch(_PAIRS, ",".join(row.cells[:2]), re.I):
            ends = [0, 1]
        below = [r for r in rows[index + 1 :] if r.cells != row.cells] if ends or axes else []
        if ends and not _looks_like_data(row, rows[:index] + below, ends):
            return index
        if axes and below and any(number(below[0].cell(axis)) is not None for axis in axes):
            return index if not _looks_like_data(row, below, axes) else None
    return None


def unknown_header(rows: list[Row], notes: list[str]) -> tuple[int, bool]:
    """Where the data start, judged by shape alone, and whether the row above may be data too."""
    # Text above a column of numbers is a header, unless its cells turn up again as nodes.
    columns = range(len(rows[-1].cells))
    texts = [[i for i, row in enumerate(rows) if number(row.cell(c)) is None] for c in columns]
    found = [text[-1] for text in texts if text and text[-1] < min(MAX_TITLE_ROWS, len(rows) - 1)]
    found = [i for i in found if not i or None in map(number, rows[i].cells)]
    first = next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0)
    index = min(found, default=first)
    (line, top), below = rows[index], rows[index + 1 :]
    names = [cell for row in below for cell in row.cells[:2]]
    doubt = f"Line {line} was read as data; if it is a header, pass header={line}."
    if below and top == list(map(str, range(len(top)))):  # pandas numbers the columns
        if not any(number(name) is not None for name in names):
            return index + 1, False
        thirds = [number(row.cell(2)) or 0 for row in below] if len(top) == 3 else []
        apart = top[3:] or (thirds[4:] and not min(thirds) <= 2 <= max(thirds))
        foreign = {*"01"}.isdisjoint(names) and (top[2:] or below[2:])
        notes += [doubt] * bool(apart or foreign or "." in "".join(below[0].cells[: len(top)]))
    if found and paired(top[:2]) and any(row.cells[:2] == top[:2] for row in below):
        return index + 1, False  # the titles also make an edge, which has its own row
    if not below or (top[0] and _looks_like_data(rows[index], below, [0, 1])):
        return first, False
    if found or not top[0] or len(below) < 2 or any(number(cell) is not None for cell in top[:2]):
        return index + bool(found or not top[0]), False
    if len(top[0]) == len(names[0]) <= 2 and top[0].islower() == names[0].islower():
        notes += [doubt] * (min(top[:2]) > min(names))  # or else it opens the others' alphabet
        return first, False
    return index + 1, not paired(top[:2])


def _looks_like_data(row: Row, below: list[Row], columns: list[int]) -> bool:
    """Whether the row's names come again below, or names like them: `node7` is like `node1`."""

    def shapes(row: Row) -> set[str]:
        return {re.sub(r"(?<=[^\d.,])\d+$", "0", row.cell(column)) for column in columns}

    own = shapes(row) - {""}
    return any(own & shapes(other) for other in below)
