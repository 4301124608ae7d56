"""Which two columns of a table are the ends of its edges, judged by the network they would give."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations

import networkx as nx

from .headers import MEASURE, column_named, end_columns, end_pairs, paired
from .rows import Row
from .table import Table
from .text import number, require
from .values import entry

_ROW_NUMBER = r"(?i)(edge|line|link|branch|su|s[lr]?(?=\W?_?no))?\W?_?(id|no|nr|index)?|unnamed: 0"


class _Pair:
    """What two columns would give if they were the ends."""

    def __init__(self, table: Table, columns: Iterable[int]) -> None:
        self.columns = list(columns)
        self.titles = [Row(0, table.header).cell(column) for column in self.columns]
        self.advice = f"columns={tuple(column + 1 + table.margin for column in self.columns)}"
        self.starts, self.ends = map(table.cells, self.columns)
        self.size, left, right = len(self.starts), set(self.starts), set(self.ends)
        self.names = left | right
        self.unique = len(left) == self.size > 2  # the first column may be an id
        self.overlap = len(left & right) / len(self.names)  # the share of names in both columns
        self.links = {(u, v) for u, v in zip(self.starts, self.ends) if u != v}
        self.loops = sum(map(str.__eq__, self.starts, self.ends)) / self.size
        self.waste = 1 - len(self.links) / self.size  # the share of loops and repeats
        numeric = [None not in map(number, side) for side in (left, right)]
        self.words = not any(numeric)
        self.mixed = numeric[0] != numeric[1] and not self.overlap  # words beside numbers
        self.fractions = any(numeric) and any((number(name) or 0) % 1 for name in self.names)
        measures = self.fractions or column_named(MEASURE, self.titles) is not None
        self.unfit = measures or self.mixed or "" in self.names or self.size < 3

    def sound(self, waste: float = 0.1) -> bool:
        """Whether it is a network as people have them: in one piece, with few rows wasted."""
        parts = nx.connected_components(nx.Graph(list(self.links) if self.waste <= waste else []))
        return max(map(len, parts), default=0) > 0.9 * len(self.names)


def _usual_pair(table: Table) -> _Pair:
    """The columns that the header names, or else the first two."""
    first, *others = [_Pair(table, pair) for pair in [*end_pairs(table.header)] or [[0, 1]]]
    for other in (pair for pair in others if pair.sound() and not pair.fractions):
        if first.fractions or first.loops > 0.1:  # from_kv and to_kv, beside from_bus and to_bus
            return other
        if first.waste > 0.1:
            table.notes.append(f"If the ends are {other.titles}, pass {other.advice}.")
    if table.spaced and len(table.header) > table.width and first.fractions:
        table.header = []  # titles such as `From Bus` were cut in two, and stand over other columns
        return _Pair(table, [0, 1])
    return first


def _title_row_numbers(table: Table, usual: _Pair) -> _Pair:
    """R and pandas give row numbers no title, so that every title stands one column too early."""
    ids = table.cells(0)
    if len(table.header) == table.width - 1 > 1 and _counts(ids) and len({*ids}) == len(ids) > 2:
        shifted = _Pair(table, [column + 1 for column in usual.columns])
        if shifted.sound() and not shifted.fractions:
            if usual.waste or usual.mixed:
                table.header.insert(0, "")
                return shifted
            if shifted.overlap:
                table.notes.append(f"If column 1 numbers the rows, pass {shifted.advice}.")
    return usual


def choose_ends(table: Table) -> list[int]:
    """The usual pair of columns, unless the data speak for another."""
    if table.draft.kind:
        return _usual_pair(table).columns
    usual = _title_row_numbers(table, _usual_pair(table))
    header, named = table.header, end_columns(table.header)
    if named and len(header) >= table.width and (usual.overlap or usual.sound(1)):
        return usual.columns
    numbered = bool(header[2:] and not named and re.fullmatch(_ROW_NUMBER, header[0]))
    has_id = numbered or (usual.unique and table.width > 2 and not paired(header[:2]))
    one_extra = has_id or not (named or paired(header[:2]))  # as in `id,u,v` or `time,i,j`
    if one_extra and paired(header[1:3]) and _Pair(table, [1, 2]).sound(0.5):
        return [1, 2]
    doubt = "the first column numbers the rows, and no two others hold the same names" * numbered
    doubt = doubt or ("" if named else _objection(table, usual))
    if "matrix" not in doubt and (rivals := list(_rivals(table, usual, has_id, numbered))):
        best = max(rivals, key=lambda p: (numbered and p.columns == [1, 2], p.sound(), p.overlap))
        if header and best.words and best.overlap and not (named or rivals[1:]):
            return best.columns
        doubt = f"{doubt}; or " * ("quotes" in doubt) + f"other columns fit. Pass {best.advice}"
    advice = f'If {usual.starts[0]!r} is indeed linked to {usual.ends[0]!r}, pass kind="edges".'
    advice = "If two columns do name the ends, pass them as columns=." if numbered else advice
    require(not doubt, f"The ends of the edges are in doubt: {doubt}. {advice}")
    if table.width > 2 and not named and _fits_no_worse(pair := _Pair(table, [1, 2]), usual):
        table.notes.append(f"If the first column is not an end, pass {pair.advice}.")
    odd = usual.waste > 0.1 or usual.fractions or (usual.unique and not usual.sound())
    signs = {
        "share no name": odd and not usual.overlap,
        "give loops or repeats": usual.waste and table.width > 2,
        "give a network in small pieces": len(usual.names) > 1.1 * len(usual.links) + 2,
    }
    for sign in list(filter(signs.get, signs))[:1]:
        advice = "if the ends are others, pass columns=, and if rows are positions, radius="
        table.notes.append(f"The two columns used {sign}; {advice}.")
    return usual.columns


def _rivals(table: Table, usual: _Pair, has_id: bool, numbered: bool) -> Iterator[_Pair]:
    """The pairs of columns that make a better network than the usual pair."""
    counter, apart = has_id and _counts(usual.starts), not usual.overlap
    # A poor pair yields to any sound pair that is ahead of it; a fair one, only to a clear one.
    poor = numbered or usual.mixed or usual.waste > 0.1 or (apart and usual.fractions)
    poor = poor or ((counter or apart) and not usual.sound(0 if counter else 0.1))
    for columns in combinations(range(min(table.width, 12)), 2) if poor or apart or has_id else []:
        pair, after_id = _Pair(table, columns), has_id and columns == (1, 2)
        if pair.unfit or {*columns} == {*usual.columns}:
            continue
        # Words do not meet by chance, but weights and times do meet numbered nodes.
        clear = pair.overlap > usual.overlap and (pair.words or (after_id and numbered))
        ahead = pair.overlap > usual.overlap + 0.2 and (apart or columns[0] > 0)
        ahead |= after_id and bool(pair.overlap or not table.header) and (apart or pair.size > 4)
        ahead |= paired(pair.titles) or (after_id and numbered and not pair.words)
        ahead |= apart and usual.waste > 0.1 and (pair.words or usual.mixed)
        if (clear and pair.sound(0.5)) or (poor and ahead and pair.sound()):
            yield pair


def _fits_no_worse(pair: _Pair, usual: _Pair) -> bool:
    """Whether columns 2 and 3 deserve a note, though they are not clearly the ends."""
    counter = usual.unique and _counts(usual.starts)
    repeat = not pair.unique and len({*pair.ends}) < pair.size  # as ends do, and ids do not
    lead = pair.overlap - usual.overlap
    odd = repeat and (not usual.overlap or lead > 0.4 or (counter and _counts(pair.names)))
    odd = (odd or usual.waste or lead > 0.8) and pair.size > 7 and pair.overlap > 0.2
    return bool(odd or (counter and usual.loops)) and not pair.unfit and pair.sound(0)


def _objection(table: Table, usual: _Pair) -> str:
    """What else the table seems to be, if anything."""
    size, width, bare = usual.size, table.width, not table.header
    later = {cell for row in table.body[size > 3 :] for cell in row.cells[2:]}
    words = {cell for cell in later if entry(cell) is None}
    halves = words and usual.words and usual.waste and not usual.overlap
    if table.spaced and bare and (halves or words & usual.names):
        return "names with spaces are cut in two, and need quotes"
    if size < 3:
        return "the table is one long row, or two" * (bare and width > 4 * size - 1)
    # Three signs of a matrix: cells that only say yes or no, a great width, and many zeros.
    marks = width > 3 and {*usual.ends[1:], *later} <= {*"TFYNXx", ""}
    marks = marks or (width > 5 and {*usual.ends[1:], *later} == {"0", "1"})
    marks = marks or (width > 2 and {*map(entry, usual.names)} <= {0, 1})
    wide = width > max(5, size / 2) and bare and not words
    empty = width > 3 and 3 * sum(entry(cell) == 0 for cell in usual.ends) > size
    if marks or ((wide or empty) and not usual.sound(0.2 * wide)):
        return 'it looks like a matrix, but not square. If labels are nodes, pass kind="crosstab"'
    if width > 2 and usual.loops > 2 / 3:
        return "most rows would join a node to itself"
    # A list of nodes, not of edges, falls into separate pairs: nearly two new names to a row.
    separate = len(usual.names) > 1.6 * size and not _counts(usual.names)
    listed = usual.mixed or (separate and (width > 3 or not usual.words))
    if (usual.fractions or (listed and usual.unique and width > 2)) and not usual.sound():
        return "no two columns hold the same names. If the rows are positions, pass radius="
    return ""


def _counts(cells: Iterable[str]) -> bool:
    """Whether the cells are the whole numbers of some range."""
    found = {int(cell[:20]) if cell.isdecimal() else -1 for cell in set(cells)}
    return min(found) >= 0 and max(found) - min(found) == len(found) - 1
