"""Adjacency and incidence matrices: in a table, in an array, and in Matrix Market files."""

import io
import re
from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import NetworkError
from .draft import Draft, require_size
from .headers import MAX_TITLE_ROWS, axis_columns, end_columns
from .rows import Row
from .table import Table
from .text import MAX_BYTES, require
from .values import are_links, entry

_IF_CROSSTAB = 'If each label is a node, pass kind="crosstab".'
_COUNTING = re.compile(r"([VX]?\d+|\[,?\d+,?\])*+")  # the labels that R and pandas make up, joined


def add_matrix(matrix: Any, labels: list[str], draft: Draft) -> None:
    """Add a square matrix, dense or sparse. Nodes with no labels are numbered from 1."""
    require_size(matrix.shape[0])
    matrix = sparse.coo_array(matrix)
    loops = matrix.row == matrix.col  # the diagonal holds degrees or self-weights
    full = (~loops).sum() == matrix.shape[0] * (matrix.shape[0] - 1)
    links = are_links(np.where(loops, 0, matrix.data), draft, full)
    links |= loops & np.isfinite(matrix.data) & (matrix.data != 0) & (matrix.data != draft.no_link)
    require_size(0, links.sum() // 2)
    for node, label in enumerate(labels or [""] * matrix.shape[0], start=1):
        draft.add_node(str(node), label)
    starts, ends = (map(str, (index[links] + 1).tolist()) for index in matrix.coords)
    draft.add_entries(list(zip(starts, ends)))


def _is_corner(tops: list[str], below: Row) -> bool:
    """Whether a word stands between numbered columns and a numbered row that has some zeros."""
    zeros = any(entry(below.cell(column)) == 0 for column in range(2, len(tops)))
    return zeros and not tops[0].isdigit() and "".join(tops[1:] + below.cells[:1]).isdigit()


def _first_row_of_entries(rows: list[Row]) -> int:
    """The index of the row below any titles, size line and labels."""
    start = 0
    for i, (_, cells) in enumerate(rows[:-1][:MAX_TITLE_ROWS]):
        size, labels = len(rows) - i - 1, cells if cells[0].isdigit() else cells[1:]
        title = not cells[1:] and entry(cells[0]) is None
        size_line = cells in ([f"{size}"], [f"{size}"] * 2)
        # Numbers are labels if they all differ, and there is one for each row below.
        slack = not cells[0] and size > 2  # under a blank corner, one label may be a word
        numbers = size <= len({*labels} - {""}) == len(labels) <= size + slack
        numbers = numbers or (len({*labels}) == len(labels) > 2 and _is_corner(cells, rows[i + 1]))
        numbers = numbers and sum(not label.isdigit() for label in labels) <= slack
        words = 2 * [*map(entry, cells[1:])].count(None) >= len(cells)
        start = i + 1 if words or (i == start and (title or size_line or numbers)) else start
    return start


def _grid(rows: list[Row]) -> tuple[list[str], list[str], list[Row], np.ndarray]:
    """Split rows into the labels above, the labels beside, the rows below and their entries."""
    start = _first_row_of_entries(rows)
    tops, body = rows[start - 1].cells if start else [], rows[start:]
    sides, width = [row.cells[0] for row in body], max(len(row.cells) for row in body)
    corner = bool(tops) and (not tops[0] or set(sides) <= set(tops[1:]))
    corner = corner or (len(tops) == width > 3 and _is_corner(tops, body[0]))
    rising = all(map(str.isdecimal, sides)) and sides == sorted(sides, key=float)
    numbered = corner or (rising and width - 1 in (len(body), len(tops)))
    # `left` counts the columns of labels, 0 or 1. A cell that is text becomes NaN in `values`.
    left = int((numbered and len(set(sides)) == len(body)) or None in map(entry, sides))
    tops = tops[1:] if corner or (left and len(tops) == width) else tops
    tops, sides = tops if corner or len(tops) >= width - left else [], sides if left else []
    width = max(width - left, len(tops))
    values = np.array([[entry(row.cell(left + j)) for j in range(width)] for row in body], float)
    rest = [cell for row in body for cell in row.cells[left + len(body) :]]
    if sides and sorted(tops[: len(body)]) == sorted(sides) and not any(map(entry, rest)):
        return tops[: len(body)], sides, body, values[:, : len(body)]  # the rest are remarks
    return tops, sides, body, values


def read_matrix(table: Table, draft: Draft) -> bool:
    """A block of entries, with labels above it, beside it, on both sides or nowhere."""
    span = max(len(row.cells) for row in table.rows)
    if (span < 3 and not draft.kind) or len(table.rows) > min(MAX_BYTES / span, span**2 + 20):
        return False
    tops, sides, body, values = _grid(table.rows)
    (size, width), shared = values.shape, len(set(tops) & set(sides))
    # In an incidence matrix each edge, a column or else a row, has exactly two entries of ±1.
    for names, edges in [(sides, abs(values.T)), (tops, abs(values))]:
        paired = np.isin(edges, (0, 1)).all() and (edges.sum(axis=1) == 2).all() and not edges.all()
        # So has the adjacency matrix of a ring.
        ring = size == width and (shared or not values.diagonal().any() and values.min() == 0)
        if paired and table.claim("an incidence matrix", "incidence", not (ring or draft.kind)):
            add_matrix(edges.T @ edges * (1 - np.eye(edges.shape[1])), names, draft)
            return True
    # Rows and columns match by place, unless a label stands at two places.
    odd = [(side, top) for side, top in zip(sides, tops) if side != top]
    kind = "crosstab" if draft.kind == "crosstab" else "matrix"
    square = kind == "matrix" and size == width and not {side for side, _ in odd} & set(tops)
    matched = size > 1 and sorted(tops) == sorted(sides) != []
    fits, sure = (True, True) if matched else _evidence(table, body, values, square, shared)
    unrelated = not (shared or _COUNTING.fullmatch("".join(tops)))
    if sides and unrelated and not "".join(sides).isdigit():
        sure = sure and not np.diagonal(values).any()  # or rows and columns may be unlike things
    fits = draft.kind == kind or (fits and np.isnan(values).mean() < 0.4)  # not mostly text
    if fits and not (square or matched or (draft.kind and tops and sides)):
        lone = sorted(set(tops) ^ set(sides))[:3]
        cause = f"{lone} label only a row or only a column" if tops and sides else "not square"
        advice = f" {_IF_CROSSTAB}" if tops and sides else ""
        table.doubts.append(f"It looks like a matrix, {size} by {width}, but {cause}.{advice}")
        return False
    totals = re.fullmatch(r"(?i)(grand )?total|sum|all", "".join(sides[-1:])) and not draft.kind
    require(not (fits and totals), 'Remove the totals from the matrix, or pass kind="matrix".')
    if not table.claim("an adjacency matrix", kind, fits and draft.kind != "incidence", sure):
        return False
    for i, j in np.argwhere(np.isnan(values))[:1]:
        raise NetworkError(f"Line {body[i].line}: {body[i].cell(j + bool(sides))!r} is no number.")
    names = tops if unrelated and "".join(sides).isdigit() else sides
    if not square:  # every label is a node, whether it has a row, a column or both
        require(len({*tops}) + len({*sides}) == size + width, "The matrix repeats a label.")
        place = {name: i for i, name in enumerate(dict.fromkeys(tops + sides))}
        names, (i, j) = list(place), values.nonzero()
        at = np.array([place[name] for name in sides], int)[i], j
        values = sparse.coo_array((values[i, j], at), (len(names), len(names)))
    elif odd and ((lopsided := ((values != 0) != (values.T != 0)).any()) or shared):
        draft.notes.append("Row {!r} and column {!r} were read as one node.".format(*odd[0]))
        draft.notes += [_IF_CROSSTAB] if lopsided else []
    add_matrix(values, names or tops, draft)
    return True


def _evidence(table: Table, body: list[Row], values: Any, square: bool, shared: int) -> Any:
    """Whether entries with no matching labels may be a matrix, and whether they must be."""
    size, width = values.shape
    lengths = [len(row.cells) for row in body]
    # With spaces there are no blank cells, so rows differ in length only in a triangle.
    ragged = table.spaced and len(set(lengths)) > 1 and set(np.diff(lengths)) != {1}
    titled = end_columns(table.header) or (axis_columns(table.header) and not (square and size > 8))
    if size < 3 or ragged or (2 * shared < size and titled):
        return False, False
    if not square:
        block = values[:width, :size]
        nearly = abs(size - width) <= 2 < width - 1 or (width > 3 and (block == block.T).all())
        nearly = nearly and not values.diagonal().any()
        return nearly or (2 * shared > min(size, width) > 2), False
    symmetric = np.allclose(values, values.T)
    like_matrix = symmetric or np.isin(values, (0, 1)).all() or not values.trace()
    pairs = {frozenset(row.cells[:2]) for row in body if row.cell(0) != row.cell(1)}
    like_edges = len(pairs) == size and all(cell.isalnum() for pair in pairs for cell in pair)
    sure = like_matrix and (not like_edges or max(lengths) > size or (symmetric and size > 3))
    large = size > 5 and (max(lengths) <= size or len({row.cells[0] for row in body}) == size)
    return like_matrix or large or (not like_edges and (shared or max(lengths) <= size)), sure


def read_matrix_market(text: str, draft: Draft) -> None:
    """Tidy the text, which SciPy reads strictly, and let SciPy read it."""
    from scipy.io import mminfo, mmread  # slow to import, and seldom needed

    banner, *lines = text.lstrip().lower().splitlines()
    # SciPy would read 0,5 as 0, and 0.5 as 0 if the banner promises integers.
    words = re.sub(r"(unsigned-)?integer", "real", banner.lstrip("% ")).split()
    lines = [line.partition("%")[0].strip().replace(",", ".") for line in lines]
    bad = [n for n, line in enumerate(lines, start=2) if re.search(r"[^-+.e0-9 \t]", line)]
    require(not bad, f"Line {min(bad, default=0)} of the Matrix Market file is not numbers.")
    # Some collections make a comment of the size line.
    size = re.findall(rf"(?m)^%\s*(\d+[ \t]+\d+[ \t]+{sum(map(bool, lines))})\s*$", text)[:1]
    data = "\n".join([" ".join(["%%MatrixMarket", *words[1:]]), *size, *lines, ""]).encode()
    first = next(filter(None, lines), "")
    sized = size or "array" in words or re.fullmatch(r"\d+\s+\d+\s+\d+", first)
    advice = "Delete its first line, to read it as a list of edges."
    require(sized, f"Its size line is missing. {advice}")
    rows, columns, entries = mminfo(io.BytesIO(data))[:3]
    require_size(rows, entries // 2)
    require(rows == columns > 0, f"The matrix is {rows} by {columns}, and must be square.")
    add_matrix(mmread(io.BytesIO(data), spmatrix=False), [], draft)
