"""Other ways to list links: in two long rows, and node by node."""

import re

from .draft import Draft
from .edges import add_pairs, plain_names
from .headers import end_columns
from .rows import Row
from .table import Table
from .text import number
from .values import entry

Lists = list[list[str]]  # each is a node and its neighbours


def _pairs(lists: Lists) -> list[tuple[str, str]]:
    return [(row[0], name) for row in lists for name in row[1:] if name]


def add_lists(lists: Lists, draft: Draft) -> bool:
    """Such lists give a link at one of its ends or at both, as they please."""
    links = {frozenset(pair): pair for pair in _pairs(lists)}
    add_pairs(list(links.values()), [row[0] for row in lists], draft)
    return True


def mutual(lists: Lists) -> bool:
    """Whether every link is given at both ends, which other tables do not do by chance."""
    pairs = set(_pairs(lists))
    return bool(pairs) and all(u != v and (v, u) in pairs for u, v in pairs)


def read_edge_index(table: Table, draft: Draft) -> bool:
    """One row of tails and one of heads."""
    rows = table.rows if len(table.rows) == 2 else table.body
    tails, heads = rows[0].cells, rows[-1].cells
    if len(rows) != 2 or len(tails) != len(heads) or "" in tails + heads:
        return False
    pairs, shared = list(zip(tails, heads)), len({*tails} & {*heads}) > 1 or len({*tails[:2]}) == 1
    fits = len(pairs) > (2 if shared else 5) and all(u != v for u, v in pairs)
    fits = fits and not any((number(cell) or 0) % 1 for cell in tails + heads)
    lists = [list(pair) for pair in pairs]
    return table.claim("two rows of ends", "edge-index", fits) and add_lists(lists, draft)


def _closed_lists(rows: list[Row]) -> Lists:
    """The rows, split so that every neighbour has a row of its own; or else nothing."""
    for marks in ("", r",;|:\[\]'", r",;|:\[\]'\s"):
        name = re.compile(rf"[^\n {marks}][^\n{marks}]*")
        lists = [name.findall("\n".join(row.cells)) or [""] for row in rows]
        if all(row[1:2] == [str(len(row) - 2)] for row in lists) and lists[3:]:
            lists = [row[:1] + row[2:] for row in lists]  # the second cell is the degree
        if set() < {name for row in lists for name in row[1:]} <= {row[0] for row in lists}:
            return lists
    return []


def _lists_in_an_array(rows: list[Row]) -> Lists:
    """The rows without padding, and numbered if they leave out their node, if that is mutual."""
    if len(rows) < 5 or all(len(row.cells) == 2 for row in rows):
        return []
    names = plain_names({cell for row in rows for cell in row.cells} - {"->"})
    if not 0 <= len({*names.values()}) - len(rows) <= 1:
        return []
    bare = [[names[cell] for cell in row.cells if cell in names] for row in rows]
    for first in (None, 0, 1):
        lists = bare if first is None else [[str(i), *row] for i, row in enumerate(bare, first)]
        nodes = {node for row in lists for node in row[:1]}
        padding = {name for name in {*names.values()} - nodes if entry(name) in (0, -1)}
        lists = [[v for v in dict.fromkeys(row) if v not in padding] for row in lists]
        # The edges of a path, listed downwards and numbered, are mutual too.
        unlike_edges = first is None or max(map(len, lists)) > 3 or min(map(len, bare)) < 2
        if len(nodes) == len(rows) and unlike_edges and mutual(lists):
            return lists
    return []


def read_neighbours(table: Table, draft: Draft) -> bool:
    """Each row is a node and its neighbours, which may share a cell or follow a colon."""
    unique = len({row.cells[0] for row in table.rows}) == len(table.rows) > 1
    headed = draft.kind or (unique and not any("" in row.cells for row in table.rows))
    finders = [_lists_in_an_array, _closed_lists] if headed else [_lists_in_an_array]
    choices = [table.body] if draft.header or table.rows == table.body else [table.rows, table.body]
    if table.rows[0].cells == [str(len(table.rows) - 1)]:  # the number of nodes
        choices.insert(0, table.rows[1:])
    closed: Lists = next(filter(None, (find(rows) for find in finders for rows in choices)), [])
    if not closed and table.width > 4:  # a weight may follow each neighbour
        closed = _lists_in_an_array([Row(n, cells[:1] + cells[1::2]) for n, cells in table.body])
    if not (closed or headed):
        return False
    rows = table.body if table.header[1:] else table.rows
    lists = closed or [[row.cells[0].rstrip(":"), *row.cells[1:]] for row in rows]
    heads, widths = [row[0] for row in lists], set(map(len, lists))
    later, first = {x for row in lists for x in row[2:]}, {x for row in lists for x in row[:2]}
    numbers, both_ways = any(number(name) is not None for name in later), mutual(lists)
    ragged, lone_node = len(widths) > 1, 1 in map(len, lists[2:])
    if numbers and not ragged:  # the later cells may be weights
        fits = both_ways or (bool(closed) and 2 * len(later) > len(lists) > 7)
    else:
        # Later cells are neighbours if they turn up as nodes. Numbers may do that by chance.
        recur = later & first and (ragged or not {*heads}.isdisjoint(table.cells(1)))
        recur = recur and (len(widths) > 2 or not numbers)
        fits = bool(recur or (closed and (later or lone_node)))
    if ragged and later and {*map(len, later)} <= {*map(len, first)}:
        table.notes.append('If each row is a node and its neighbours, pass kind="neighbours".')
    sure = closed and (lone_node or (both_ways and (ragged or max(widths) > table.width)))
    repeats = any(len({*row}) < len(row) for row in lists)
    fits = fits and not repeats and bool(sure or not end_columns(table.header))
    if not table.claim("neighbour lists", "neighbours", fits, sure):
        return False
    if table.unsure and not closed:
        draft.notes.append(f"{table.header[0]!r} was taken for a title; if not, pass header=False.")
    if not any(heads[0] in pair for pair in _pairs(lists)):
        draft.notes.append(f"{heads[0]!r} is a node with no link; if a title, pass header=.")
    return add_lists(lists, draft)
