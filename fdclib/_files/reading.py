"""Recognise the format of a network file, and hand it to its reader."""

import math
import re
import warnings
from collections.abc import Sequence
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from .._core.errors import NetworkError
from .binary import UNCALCULATED, as_rows, binary_parts
from .draft import Draft, FileWarning, require_few_lines, require_size
from .graphs import GML_START, read_gml, read_json, read_pajek, read_xml
from .headers import end_columns, known_header
from .kinds import KINDS, PLACES, read_table
from .matrices import add_matrix, read_matrix_market
from .rows import Row, find_separator, split_rows
from .table import Table
from .text import FilePath, as_path, contents, decode, parsing, require
from .weights import CSV_HEADER, read_weights_as_network

# A format is known by its content, because extensions are often missing or wrong.
_FORMATS = {
    "a weight file": (CSV_HEADER, read_weights_as_network),
    "GraphML": (r"(?s)\A\s*(?=<).*<(\w+:)?graphml", read_xml),
    "GEXF": (r"(?s)\A\s*(?=<).*<(\w+:)?gexf", read_xml),
    "node-link JSON": (r'\A\s*(\[\s*)?\{\s*"', read_json),
    "Matrix Market": (r"(?i)\A\s*%+ ?MatrixMarket", read_matrix_market),
    "Pajek": (r"(?im)^[ \t]*\*vertices\s", read_pajek),
    "GML": (r"(?s)\A(?![^\[]*graph\b[^\[]*\{).*?" + GML_START, read_gml),
}
# The formats that are not read, and what to do. {} stands for the line of the match.
_OTHERS = {
    r'^ *(strict )?(di)?graph\b *("[^"\n]*"|\w*)\s*\{(?![\'}])': "Graphviz DOT. Convert it to GML "
    "with Graphviz: gv2gml FILE > network.gml",
    r"^~.*\b(init|tail|from)": 'TNTP. Pass header={}, separator=" ", columns=(1, 2).',
    r"^ *0 */ *end of": "PSS/E. Save the rows of its branch data, with the first row of each "
    "two-winding transformer, in a file of their own, and pass columns=(1, 2).",
    r"\A\s*dl[\s,]+(n\b|nr|format)": "UCINET DL. Convert it in Python: "
    'igraph.Graph.Read_DL(FILE).write_gml("network.gml")',
    r"\A(\d+( [^\d\n].*)?\n)++#\n\d+ \d": "Trivial Graph Format. Keep only the lines below the #.",
    r"\A\s*<([?!]|html)": "XML or HTML, not a table, GraphML or GEXF. Save its edges as CSV.",
}


def read_network(
    path: FilePath,
    radius: float | None = None,
    *,
    kind: str | None = None,
    header: int | None = None,
    columns: Sequence[str | int] | None = None,
    separator: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    value_column: str | int | None = None,
    no_link: float | None = None,
    tolerance: float | None = None,
) -> nx.Graph:
    """Read a network file as a simple undirected graph, which may be disconnected.

    The file may be a table of edges, neighbours or positions, or a matrix (as text, a workbook, or
    NumPy or MATLAB data), or GML, GraphML, GEXF, node-link JSON, Pajek, Matrix Market or a weight
    file, and may be gzipped. The keyword arguments are needed only when an error or a warning
    asks for them.

    Parameters
    ----------
    path : str or path-like
        A file of at most 25 MB, once unpacked.
    radius : float, optional
        For a table of positions: nodes at this distance or less are linked. It is in the unit
        of the coordinates, or in kilometres if they are longitude and latitude.
    kind : str, optional
        What a table holds: "edges", "counted" (edges under a line of counts), "edge-index",
        "neighbours", "matrix", "incidence", "crosstab" (every label is a node), "positions",
        "lat-lon" or "lon-lat" (degrees).
    header : int or bool, optional
        The line that names the columns, counted from 1; the lines above it are skipped. True
        means the first row, and False that there is no header.
    columns : sequence of str or int, optional
        Header names, or numbers counted from 1: the two ends of an edge, or for positions
        ``(name, x, y)`` or ``(x, y)``.
    separator : str, optional
        The character between cells. A space stands for any run of spaces and tabs.
    sheet : str, optional
        The name of a workbook's sheet, or of a NumPy or MATLAB variable.
    encoding : str, optional
        The encoding of the text, such as ``"cp1251"``.
    value_column : str or int, optional
        In a list of edges, a column such as a status: a row in which it is 0 is no link.
    no_link : float, optional
        A value that means no link, as 0 does, in a matrix or in `value_column`.
    tolerance : float, optional
        Values of this size or less count as 0.

    Returns
    -------
    networkx.Graph
        Names are always text. A node with coordinates has the attribute ``pos = (x, y)``.
        ``G.graph["reading"]`` says how the file was read, and shows a table's first rows.

    Raises
    ------
    NetworkError
        If the file is missing, too large, broken or ambiguous.

    Warns
    -----
    FileWarning
        Once, if anything was merged, dropped or assumed. ``G.graph["note"]`` keeps the words.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sensors.csv")
    ...     _ = path.write_text("name,x,y\\ngate,0,0\\nbarn,3,4\\nwell,9,4\\n")
    ...     G = fdc.read_network(path, radius=6)
    >>> list(G.edges), G.nodes["barn"]["pos"]
    ([('gate', 'barn'), ('barn', 'well')], (3.0, 4.0))
    """
    for name, x in [("radius", radius), ("tolerance", tolerance)]:
        fits = x is None or (isinstance(x, Real) and 0 <= float(x) < math.inf)
        require(fits, f"{name} must be a finite number, at least 0, not {x!r}.")
    kinds = tuple(KINDS if radius is None else PLACES)
    require(kind is None or kind in kinds, f"kind must be one of {kinds}, not {kind!r}.")
    counted = header is None or (isinstance(header, int) and header >= 0)
    require(counted, f"header must be a line number, True or False, not {header!r}.")
    require(isinstance(columns, list | tuple | None), f"columns must be a tuple, not {columns!r}.")
    require(isinstance(no_link, Real | None), f"no_link must be a number, not {no_link!r}.")
    single = separator is None or (isinstance(separator, str) and re.fullmatch('[^"\n]', separator))
    require(single, f"separator must be one character, not {separator!r}.")
    path = as_path(path)
    draft = Draft(radius, kind, header, columns, value_column, no_link, tolerance)
    with contents(path) as data:
        if (parts := binary_parts(data)) is not None:
            _read_part(parts, sheet, draft)
        else:
            _read_text(decode(data, encoding, draft.notes), path.name.lower(), separator, draft)
        G = draft.graph()
    if "note" in G.graph:
        warnings.warn(G.graph["note"], FileWarning, stacklevel=2)
    return G


def _read_part(parts: dict[str, Any], sheet: str | None, draft: Draft) -> None:
    """Read the sheet or array that is named, or is the only one, or alone looks like a network."""
    square = [name for name, part in parts.items() if len(set(getattr(part, "shape", ()))) == 1]
    titled = [n for n, p in parts.items() if isinstance(p, list) and known_header(p) is not None]
    likely = [name for name in parts if sheet in (None, name)]
    likely = square + titled if likely[1:] else likely
    require(parts, "The file holds no table or matrix.")
    require(len(likely) == 1, f"Pass sheet=, one of {list(parts)}.")
    name, part = likely[0], parts[likely[0]]
    draft.reading = f"{'Sheet' if isinstance(part, list) else 'Array'} {name}".strip()
    plain = draft.kind in (None, "matrix") and draft.radius is None and not draft.columns
    with parsing("a table or a matrix"):
        if isinstance(part, np.ndarray):
            require_size(0, max(part.shape))
            few = name in square and len(part) < 4 and (part != part.T).any()  # it may list edges
            if name not in square or not plain or few or part.dtype.kind == "U":
                part = as_rows(part)
        if not isinstance(part, list):
            require(name in square and plain, "A sparse matrix must be square, with no kind=.")
            draft.reading += ", read as an adjacency matrix."
            return add_matrix(part, [], draft)
    table = Table(part, draft)
    used = table.columns or end_columns(table.header) or range(table.width)
    lines = [row.line for row in table.body if UNCALCULATED in map(row.cell, used)]
    require(not lines, f"Row {min(lines, default=0)} has {UNCALCULATED}.")
    read_table(table, draft)


def _read_text(original: str, name: str, separator: str | None, draft: Draft) -> None:
    text = re.sub(r"\r\n?", "\n", original)
    for form, (mark, read) in _FORMATS.items():
        if re.search(mark, text[:1_000_000]):
            require(draft.radius is None, "The file lists its own edges, so it takes no radius.")
            draft.reading = f"Read as {form}."
            with parsing(form):
                return read(original if read is read_weights_as_network else text, draft)
    for mark, advice in {} if draft.columns and draft.header else _OTHERS.items():
        if found := re.search(mark, text[:1_000_000], re.I | re.M):
            line = text.count("\n", 0, found.start()) + 1
            raise NetworkError("The file is " + advice.format(line))
    require(not name.endswith((".gml", ".graphml")), "Its start is missing, or it is misnamed.")
    require_few_lines(text)
    if hint := re.match(r"sep=(.)\n", text):  # Excel's way to name the separator
        separator, text = separator or hint[1], text[5:]
    text = _plain_table(text, draft)
    mark = separator or find_separator(text)
    rows = split_rows(_uncomment_header(text, mark), mark, draft.notes)
    if re.match(r'".*"\n"\d+"[ \t,;]', text) and len(rows[-1].cells) == len(rows[0].cells) + 1:
        rows[0].cells.insert(0, "")  # R gives its row names no title
    if name.endswith((".sif", ".sif.gz")) and not (draft.kind or draft.columns):
        rows = [Row(line, cells[:1] + cells[2:]) for line, cells in rows]  # drop the relation
        draft.kind, draft.header = "neighbours", draft.header or False
    draft.reading = "Text separated by " + {" ": "spaces", "\t": "tabs"}.get(mark, repr(mark))
    read_table(Table(rows, draft, mark == " " and not separator), draft)


def _plain_table(text: str, draft: Draft) -> str:
    """The table inside a DIMACS file, a MATPOWER case, or brackets as in MATLAB and Python."""
    if re.search(r"(?m)^p +[a-z]+ +\d+ +\d+ *$", text[:100_000]) and not draft.columns:
        text, draft.kind = re.sub(r"(?m)^(p +\w+|[ae] |[a-z].*)", "", text), "counted"
    if branches := re.search(r"mpc\.branch *= *\[([^]%]|%.*)*+\]", text):
        text, draft.kind = re.sub("%.*", "", branches[0]), "edges"
    start = r"(?:\s*+[#%].*\n)*+\s*(?:[\w.]+\s*=\s*)?"  # any comments, and `A =`
    if typed := re.fullmatch(start + r"(?s:\[(?: *\.\.\.)?(\s*[\[(].*|[^\]]*)\]);?\s*", text):
        lines = re.split(r"[\])]" if typed[1].lstrip()[:1] in "[(" else r"[;\n]", typed[1])
        return "\n".join(" ".join(re.findall(r""""[^"]*"|'[^']*'|[^\s,\[(]+""", x)) for x in lines)
    return text


def _uncomment_header(text: str, separator: str) -> str:
    """Turn `# id x y` into a header, if it is the last comment above the data and fits them."""
    earlier_comments = r"(?:\s*+[#%].*\n(?=\s*+[#%]))*+"
    found = re.match(earlier_comments + r"\s*+(?P<mark>[#%]+)(?P<two_lines>.*\n\s*+.*)", text)
    if found and '"' not in found["two_lines"]:
        rows = split_rows(found["two_lines"], separator, [])
        fits = len(rows) == 2 and len(rows[0].cells) == len(rows[1].cells)
        if fits and known_header(rows) == 0 and known_header(rows[1:]) is None:
            return text[: found.start("mark")] + text[found.end("mark") :]
    return text
