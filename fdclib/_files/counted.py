"""Numbered nodes under a line that counts them: a list of edges, or the lists of METIS."""

from functools import cache
from itertools import dropwhile

from .draft import Draft, require_size
from .edges import read_edges
from .headers import MAX_TITLE_ROWS, end_columns
from .lists import Lists, add_lists, mutual
from .rows import Row
from .table import Table
from .text import number


def _whole(cell: str) -> int:
    """The count in a cell, which may be written 7.0, or else -1."""
    x = number(cell) if cell.isascii() else None
    return int(x) if x is not None and x >= 0 and x.is_integer() else -1


def _metis_lists(counts: list[int], rows: list[Row]) -> Lists:
    """Line i lists the neighbours of node i. A third count says which weights stand among them."""
    (top, _), *body = rows
    if not (len(counts) in (2, 3) and len(body) <= counts[0] <= 2 * len(body)):
        return []
    sizes, masses, weights = (digit == "1" for digit in f"{sum(counts[2:]):03}"[-3:])
    places = range(1, len(body) + 1) if len(body) == counts[0] else [row.line - top for row in body]
    near = {i: row.cells[sizes + masses :: 1 + weights] for i, row in zip(places, body)}
    lists = [[str(node), *near.get(node, [])] for node in range(1, counts[0] + 1)]
    listed = {sum(map(len, near.values())), sum(map(len, lists)) - len(lists)}
    return lists if listed == {2 * counts[1]} and mutual(lists) else []


def _nearly_counts(counts: list[int], pairs: list[tuple[int, int]], ids: set[int]) -> bool:
    """Whether a line is close to the numbers of nodes and edges, and is out of place as an edge."""
    misses = [abs(count - found) for count, found in zip(counts, (len(ids), len(pairs)))]
    if len(misses) < 2 or len(pairs) < 5 or max(misses) > max(2, len(pairs) / 10):
        return False
    in_order = any(list(column) == sorted(column) for column in zip(*pairs))
    return not any(misses) or in_order or max(counts[:2]) > max(ids) + 1


def _runs_downwards(pairs: list[tuple[int, int]]) -> bool:
    """Such a list may well start with the largest numbers, which then look like counts."""
    falling = (list(ends) == sorted(ends)[::-1] and ends[0] > ends[-1] for ends in zip(*pairs))
    return len(pairs) > 4 and any(falling)


def read_counted(table: Table, draft: Draft) -> bool:
    """Numbered nodes under `n`, `m`, `n m` or `n n m`, which count the nodes and the edges."""
    rows = list(dropwhile(lambda row: _whole(row.cells[0]) < 0, table.rows))  # under any title
    lines = 2 if all(len(row.cells) == 1 for row in rows[:2]) else 1  # n and m may have one each
    counts, body = [_whole(cell) for row in rows[:lines] for cell in row.cells], rows[lines:]
    titled = (draft.header is not None or end_columns(table.header)) and not draft.kind
    long_title = len(table.rows) - len(rows) >= MAX_TITLE_ROWS
    if titled or long_title or not body or len(counts) > 4 or min(counts) < 0:
        return False
    if (lists := _metis_lists(counts, rows)) and table.claim("METIS lists", "counted", True, True):
        return add_lists(lists, draft)
    whole = cache(_whole)
    pairs = [(whole(row.cell(0)), whole(row.cell(1))) for row in body]
    ids = {node for pair in pairs for node in pair}
    size, edges = counts[::-1] if counts == [len(body), len(ids)] else (counts[0], counts[-1])
    nodes = range(size) if 0 in ids else range(1, size + 1)
    if min(ids) >= 0 and _nearly_counts(counts, pairs, ids):
        line = rows[0].line
        table.notes.append(f"If line {line} counts the nodes and edges, pass header={line}.")
    if counts[3:] or len({*counts[:-1]}) > 1 or min(ids) < 0 or max(ids) not in nodes:
        return False
    both_ways = 2 * edges == len(body) and mutual([[str(u), str(v)] for u, v in pairs])
    tallies = edges == len(body) or both_ways
    # A lone number may count the edges, or be a year. The rows below are then a plain list.
    if not (counts[1:] or draft.kind) and (tallies or size > 2 * len(ids)):
        table.notes += ['If line 1 counts the nodes, pass kind="counted".'] * (size > len(ids))
        return False
    # As an edge, the line would be a loop, a repeat, or a link to a node far beyond the others.
    no_edge = size == edges or any({*pair} == {*counts} for pair in pairs) or edges > size + 1
    sure = lines > 1 or len(counts) < len(body[0].cells) or (tallies and (no_edge or counts[2:]))
    stray = size == len(ids) and (edges > size + 1 or ids.isdisjoint(counts))
    fits = sure or ((stray or (tallies and size <= 2 * len(ids))) and not _runs_downwards(pairs))
    if not table.claim("counts of nodes and edges, then edges", "counted", fits, sure):
        return False
    require_size(size)
    table.header, table.body, table.notes, table.unsure = [], body, [], False
    read_edges(table, draft, "")
    if counts[1:] and not tallies:
        draft.notes.append(f"The file declares {edges:,} edges, but lists {len(body):,}.")
    listed = set(map(_whole, draft.labels))
    draft.labels |= {str(node): str(node) for node in nodes if node not in listed}
    return True
