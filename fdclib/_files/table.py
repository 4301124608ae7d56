"""A table with its header found, and the way in which a kind of table claims it."""

from .draft import Draft
from .headers import known_header, unknown_header
from .rows import Row
from .text import number, require


class Table:
    """`rows` has every row, and `body` those below the `header`, which may be empty.

    `spaced` says that spaces were taken for the separator, for want of another.
    """

    def __init__(self, rows: list[Row], draft: Draft, spaced: bool = False) -> None:
        rows = [row for row in rows if row.line >= (draft.header or 0)]
        require(rows, "The file has no rows of data, only comments or lines above the header.")
        margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
        self.margin = 0 if draft.columns else margin
        rows = [Row(line, cells[self.margin :]) for line, cells in rows] if margin else rows
        self.rows, self.draft, self.spaced = rows, draft, spaced
        self.doubts, self.notes = list[str](), list[str]()
        top = known_header(rows) if draft.header is None else 0 if draft.header else -1
        if top is None and (named := {c for c in draft.columns or () if isinstance(c, str)}):
            top = next((i for i, row in enumerate(rows) if named <= set(row.cells)), None)
        start, self.unsure = unknown_header(rows, self.notes) if top is None else (top + 1, False)
        self.header = rows[start - 1].cells if start else []
        self.body = [row for row in rows[start:] if row.cells != self.header]
        # A copy of the header `0,1` is an edge, if the other rows have such a node.
        nodes = (cell for row in self.body for cell in row.cells[:2])
        if start and None not in map(number, self.header) and {*self.header[:2]} & {*nodes}:
            self.body = rows[start:]
        require(self.body, "The table has a header and no rows. If it is data, pass header=False.")
        if start and top is None:
            note = f"The data were taken to start at line {self.body[0].line}"
            self.notes.append(f"{note}; if not, pass header=False.")
        self.width = max(len(row.cells) for row in self.body)
        self.columns = [self.column(column) for column in draft.columns or ()]

    def column(self, name: str | int) -> int:
        if isinstance(name, int) and name > self.margin:
            return name - 1 - self.margin
        require(name in self.header, f"No column {name!r}. Count from 1, or use {self.header}.")
        return self.header.index(str(name))

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.body]

    def claim(self, what: str, kind: str, fits: object, sure: object = False) -> bool:
        """Whether to read the table as `what`. If it fits but may be something else, ask."""
        if taken := bool(self.draft.kind == kind or (fits and sure and not self.doubts)):
            self.draft.reading += f", read as {what}"
        elif fits and (doubt := f'If it holds {what}, pass kind="{kind}".') not in self.doubts:
            self.doubts.append(doubt)
        return taken

    def use(self, what: str, columns: list[int]) -> None:
        """Tell which header and columns a reading rests on, or ask if the header is in doubt."""
        line = next((row.line for row in self.rows if row.cells == self.header), 0)
        doubt = f"Line {line}, {self.header[:2]}, shares no node with the rest."
        require(not self.unsure, f"{doubt} If a header, pass header={line}; or else header=False.")
        self.draft.notes += self.notes
        used = ", ".join(Row(0, self.header).cell(c) or str(c + 1 + self.margin) for c in columns)
        self.draft.reading += f"{what} from line {self.body[0].line}. Columns used: {used}"
