"""Let each kind of table claim a file, and ask unless one is sure of it.

A kind's reader fills the draft and returns True if it can account for the lines and columns. If
another kind might do so too, it adds to the table's doubts instead. A list of edges has the least
shape to know it by, so it is tried last, and only if no other kind has a claim.
"""

from .counted import read_counted
from .draft import Draft
from .edges import read_edges
from .lists import read_edge_index, read_neighbours
from .matrices import read_matrix
from .positions import read_positions
from .table import Table
from .text import require

MATRICES, PLACES = ("matrix", "incidence", "crosstab"), ("positions", "lat-lon", "lon-lat")
KINDS = {"neighbours": read_neighbours} | dict.fromkeys(MATRICES, read_matrix)
KINDS |= dict.fromkeys(PLACES, read_positions) | {"counted": read_counted}
KINDS |= {"edge-index": read_edge_index, "edges": lambda table, draft: False}


def read_table(table: Table, draft: Draft) -> None:
    told = draft.kind or ("positions" if draft.radius is not None else None)
    kinds = [told] if told else ["positions", "counted"] if draft.columns else list(KINDS)
    if not any(read(table, draft) for read in dict.fromkeys(KINDS[kind] for kind in kinds)):
        doubts = " ".join(table.doubts)
        doubts += "" if told else ' If each row is an edge, pass kind="edges" or columns=.'
        require(not table.doubts, f"It is not clear what the table holds. {doubts}")
        require(told in (None, "edges"), f'The table does not have the shape of kind="{told}".')
        read_edges(table, draft)
    shown = (" ".join(" | ".join(row.cells[:50]).split())[:100] for row in table.rows[:5])
    draft.reading += ".\n" + "\n".join(shown)
