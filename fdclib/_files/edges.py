"""Lists of edges: one to a row, with any row that seems to be something else pointed out."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

from .._core.errors import NetworkError
from .draft import Draft
from .ends import choose_ends
from .table import Table
from .text import number, require
from .values import rows_that_link

_MISSING = re.compile(r"NaN|nan|-?[Ii]nf|NULL|n/a|#?N/A|#[A-Z/0]+[!?]|-+|\?")


def read_edges(table: Table, draft: Draft, what: str = ", read as a list of edges") -> None:
    """One edge to a row. Its ends are the columns that the caller, the header or the data show."""
    if not table.columns:
        _refuse_cut_names(table)
    ends = table.columns or choose_ends(table)
    require(len(set(ends)) == len(ends) == 2, "columns must name two ends, or a place.")
    table.use(what, ends)
    pairs = list(zip(*map(table.cells, ends)))
    linked = {name for pair in pairs if all(pair) for name in pair}
    for (line, cells), (u, v) in zip(table.body, pairs):
        if not (u and v) and (cells[ends[0] :] != [u] or u in linked or re.search(r"[\s,;]", u)):
            advice = "Complete it, make it a comment with #, or pass separator= or columns=."
            raise NetworkError(f"Line {line} does not name two nodes: {str(cells)[:80]}. {advice}")
    require(linked, "No row names two nodes. Check the file, or pass separator=.")
    draft.notes += [f"{u!r} is alone in its row, so it has no link." for u, v in pairs if not v][:1]
    draft.notes += _stray_rows(table, pairs)
    links = rows_that_link(table, ends, draft)
    add_pairs([pair for pair, link in zip(pairs, links) if link], chain(*pairs), draft)


def _stray_rows(table: Table, pairs: list[tuple[str, str]]) -> Iterator[str]:
    """Units, totals and end marks come first or last, share no node, and are unlike the rest."""
    for at, beside in [(0, 1), (-1, -2)] if len(pairs) > 3 else []:
        row, ends = table.body[at], set(pairs[at])
        cells = zip(row.cells, table.body[beside].cells)
        unlike = any(a and b and (number(a) is None) != (number(b) is None) for a, b in cells)
        if (unlike or len(ends) == 1) and sum(not ends.isdisjoint(pair) for pair in pairs) == 1:
            yield f"Line {row.line} is unlike the rest; if it is no edge, make it a comment with #."


def plain_names(cells: Iterable[str]) -> dict[str, str]:
    """Numerical programs write node 7 as 7.0 or 7E+00. Beside a node 7.1, though, 7.0 is a name."""
    names = {name: name for name in cells if name}
    floats = {n: x for n in names if re.search(r"\.|[eE]\+", n) and (x := number(n)) is not None}
    whole = all(x.is_integer() and abs(x) < 1e15 for x in floats.values())
    return names | {name: str(int(x)) for name, x in floats.items() if whole}


def add_pairs(pairs: list[tuple[str, str]], nodes: Iterable[str], draft: Draft) -> None:
    """Add edges whose ends are names as someone typed them, and point out likely slips."""
    names = plain_names(chain(nodes, *pairs))
    draft.edges = [(names[u], names[v]) for u, v in pairs if v]
    draft.labels = {name: name for name in names.values()}
    notes, first_like = [], dict[str, str]()
    for name in draft.labels:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if _MISSING.fullmatch(name):
            notes.append(f"{name!r} was read as a node, but may stand for a missing value.")
        elif first_like.setdefault(plain, name) != name:
            notes.append(f"{first_like[plain]!r} and {name!r} look alike, but are two nodes.")
    draft.notes += notes[:3]


def _refuse_cut_names(table: Table) -> None:
    """Stop where a name may have been cut in two, which would make an edge of its halves."""
    header, spaced, widths = table.header, table.spaced, {len(row.cells) for row in table.body}
    usual = len(header) if header[1:] else max(min(widths), 2) if spaced else max(widths)
    starts = set(table.cells(0)) if spaced and not header and usual > 3 else set()
    advice = "Quote names that hold spaces or commas, or pass separator=, header= or columns=."
    for line, cells in table.body:
        extra_words = cells[usual:] and None in map(number, cells[usual - bool(header) :])
        again = starts and cells[2] in starts and number(cells[2]) is None  # Bus 1 Bus 2
        marked = spaced and re.search("[,;]", "".join(cells[:2]))
        if extra_words or again or marked or (cells[usual:] and len(widths) > 2):
            raise NetworkError(f"Line {line} splits into {str(cells)[:80]}. {advice}")
