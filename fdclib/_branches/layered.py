"""Layered branches and their closed-form weights (chapters 6 to 11)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from .._core.errors import NetworkError, whole_number

MAX_BRANCH_EDGES = 2_000_000


@dataclass(frozen=True)
class Branch:
    """A row of layers, tip first, in which neighbouring layers are fully joined.

    Make one with `layered_branch` or one of the five named kinds, and hang it on a network with
    `attach`. The edges from the last layer to the network are the bridge, which has no closed form.

    Attributes
    ----------
    sizes : tuple of int
        The number of nodes in each layer.
    cliques : frozenset of int
        The positions in `sizes`, from 0, of the layers whose nodes are joined to each other.
    name : str
        A label for tables and figures.

    Examples
    --------
    >>> branch = fdc.lollipop_branch(4, 1)
    >>> branch.sizes, [str(w) for w in branch.link_weights], branch.clique_weights
    ((3, 1, 1), ['1/4', '1/2'], {0: Fraction(1, 4)})
    """

    sizes: tuple[int, ...]
    cliques: frozenset[int] = frozenset()
    name: str = field(default="layered", compare=False)

    @property
    def edge_count(self) -> int:
        """The number of edges, the bridge included."""
        inner = sum(self.sizes[i] * (self.sizes[i] - 1) // 2 for i in self.cliques)
        return inner + sum(here * after for here, after in pairwise((*self.sizes, 1)))

    @cached_property
    def link_weights(self) -> tuple[Fraction, ...]:
        """The weight of the edges between each layer and the next, one over their total size."""
        return tuple(Fraction(1, here + after) for here, after in pairwise(self.sizes))

    def layer_eigenvalue(self, position: int) -> Fraction:
        """The eigenvalue of differences inside a layer, if its inner weight is zero.

        For the last layer this leaves out the bridge, as in a chain that hangs on nothing.
        """
        size = self.sizes[position]
        near = [i for i in (position - 1, position + 1) if 0 <= i < len(self.sizes)]
        return Fraction(1) - sum(Fraction(self.sizes[i], size + self.sizes[i]) for i in near)

    @property
    def clique_weights(self) -> dict[int, Fraction]:
        """By position, the inner weight that zeroes a clique's eigenvalue, the last layer aside."""
        inner = sorted(self.cliques - {len(self.sizes) - 1})
        return {i: self.layer_eigenvalue(i) / self.sizes[i] for i in inner}

    @property
    def bare_layers(self) -> list[int]:
        """The positions of the layers that have several nodes and no inner edge."""
        return [i for i, size in enumerate(self.sizes) if size > 1 and i not in self.cliques]

    @property
    def slem_needed(self) -> Fraction:
        """The closed form is optimal exactly when the network's least SLEM is at least this.

        It is 0 unless there is a bare layer. The theorem does not cover a bare last layer, and
        the value is then 1, which no network reaches.
        """
        if self.link_weights and len(self.sizes) - 1 in self.bare_layers:
            return Fraction(1)
        inner = [i for i in self.bare_layers if i < len(self.sizes) - 1]
        return max((abs(self.layer_eigenvalue(i)) for i in inner), default=Fraction(0))

    @property
    def coordinates(self) -> list[list[tuple[float, float]]]:
        """Where to draw each node of each layer, with the root at the origin and the tip left."""
        layers = []
        for position, size in enumerate(self.sizes):
            x = float(position - len(self.sizes))
            half_height = min(0.4 * (size - 1), 1.1)
            across = [1 - 2 * j / (size - 1) for j in range(size)] if size > 1 else [0.0]
            if size > 1 and size % 2 and self.sizes[position - 1 : position + 2] == (1, size, 1):
                across[size // 2] = 0.8 / size  # or its two neighbours would look joined
            # A clique bows, or its edges would hide each other.
            bow = 0.45 if position in self.cliques and size > 2 else 0.0
            layers.append([(x - bow * (0.6 - t * t), half_height * t) for t in across])
        return layers


def layered_branch(sizes: Iterable[int], cliques: Iterable[int] = ()) -> Branch:
    """Return the branch whose layers have the given sizes, tip first.

    Parameters
    ----------
    sizes : iterable of int
        The number of nodes in each layer.
    cliques : iterable of int
        The layers that are complete graphs, by their position in `sizes`, from 0.

    Returns
    -------
    Branch
        It may have at most 2,000,000 edges.

    Examples
    --------
    >>> fdc.layered_branch([3, 1, 1], cliques=[0]) == fdc.lollipop_branch(4, 1)
    True
    """
    if not (isinstance(sizes, Iterable) and isinstance(cliques, Iterable)):
        raise NetworkError("sizes and cliques must be lists, as in layered_branch([3, 1], [0]).")
    layers = tuple(whole_number("Each layer size", size, 1) for size in sizes)
    if not layers:
        raise NetworkError("A branch needs at least one layer, but sizes is empty.")
    positions = {whole_number("Each position in cliques", i, 0) for i in cliques}
    if max(positions, default=0) >= len(layers):
        raise NetworkError(
            f"cliques names position {max(positions)}, but the layers are at positions 0 to "
            f"{len(layers) - 1}. Count from 0 at the tip."
        )
    joined = frozenset(i for i in positions if layers[i] > 1)
    branch = Branch(layers, joined, f"layered{list(layers)}")
    require_buildable(branch.edge_count)
    return branch


def path_branch(n: int) -> Branch:
    """Return a path of `n` nodes (chapter 6).

    Parameters
    ----------
    n : int
        At least 1.

    Returns
    -------
    Branch
        It has `n` layers of one node.

    Examples
    --------
    >>> fdc.path_branch(3).link_weights
    (Fraction(1, 2), Fraction(1, 2))
    """
    return _named(f"path({n})", _singles(whole_number("n", n, 1)))


def lollipop_branch(m: int, n: int) -> Branch:
    """Return a complete graph of `m` nodes with a stick of `n` more (chapter 7).

    Parameters
    ----------
    m : int
        At least 2. It counts the node that the stick is joined to.
    n : int
        At least 0.

    Returns
    -------
    Branch
        A clique of ``m - 1`` nodes, then ``n + 1`` single nodes.

    Examples
    --------
    >>> fdc.lollipop_branch(5, 2).sizes
    (4, 1, 1, 1)
    """
    head, stick = whole_number("m", m, 2), whole_number("n", n, 0)
    return _named(f"lollipop({m}, {n})", [head - 1, *_singles(stick + 1)], [0])


def semi_complete_branch(m: int, n1: int, n2: int) -> Branch:
    """Return a complete graph of `m` nodes less one edge, between two tails (chapter 8).

    Parameters
    ----------
    m : int
        At least 3. It counts the two ends of the missing edge, where the tails start.
    n1, n2 : int
        How many nodes the tail at the tip adds, and the tail at the root. At least 0.

    Returns
    -------
    Branch
        A clique of ``m - 2`` nodes, between ``n1 + 1`` and ``n2 + 1`` single nodes.

    Examples
    --------
    >>> fdc.semi_complete_branch(5, 2, 1).sizes
    (1, 1, 1, 3, 1, 1)
    """
    inner = whole_number("m", m, 3) - 2
    return _between_tails(f"semi-complete({m}, {n1}, {n2})", [inner], n1, n2)


def ladder_branch(m: int, n1: int, n2: int) -> Branch:
    """Return ``m + 1`` rungs, each fully joined to the next, between two tails (chapter 9).

    Parameters
    ----------
    m : int
        The number of gaps between rungs. At least 0.
    n1, n2 : int
        The tail at the tip has ``n1 + 1`` nodes, and the tail at the root ``n2 + 1``. At least 0.

    Returns
    -------
    Branch
        Each rung is a clique of two nodes.

    Examples
    --------
    >>> fdc.ladder_branch(1, 0, 1).sizes
    (1, 2, 2, 1, 1)
    """
    rungs = [2 for _ in _singles(whole_number("m", m, 0) + 1)]
    return _between_tails(f"ladder({m}, {n1}, {n2})", rungs, n1, n2)


def palm_branch(m: int, k: int) -> Branch:
    """Return `k` leaves on a stem of ``m + 1`` nodes (chapter 10).

    Parameters
    ----------
    m : int
        The number of edges in the stem. At least 0.
    k : int
        At least 1.

    Returns
    -------
    Branch
        Its closed form is optimal only if the network's least SLEM is at least its `slem_needed`.

    Examples
    --------
    >>> palm = fdc.palm_branch(1, 10)
    >>> palm.sizes, palm.slem_needed
    ((10, 1, 1), Fraction(10, 11))
    """
    stem, leaves = whole_number("m", m, 0), whole_number("k", k, 1)
    return _named(f"palm({m}, {k})", [leaves, *_singles(stem + 1)])


def serial_branch(*branches: Branch) -> Branch:
    """Return the branches in series, tip first: each one hangs on the tip of the next.

    Parameters
    ----------
    *branches : Branch
        One or more.

    Returns
    -------
    Branch
        It has all their layers, in order.

    Examples
    --------
    >>> fdc.serial_branch(fdc.palm_branch(0, 3), fdc.ladder_branch(0, 0, 0)).sizes
    (3, 1, 1, 2, 1)
    """
    sizes: list[int] = []
    cliques: list[int] = []
    for branch in branches:
        require_branch(branch)
        cliques += [len(sizes) + i for i in branch.cliques]
        sizes += branch.sizes
    return _named(" + ".join(branch.name for branch in branches), sizes, cliques)


def require_branch(branch: object) -> None:
    if not isinstance(branch, Branch):
        raise NetworkError(
            f"Expected a branch, not {type(branch).__name__}. Make one with path_branch, "
            "layered_branch or their like."
        )


def _between_tails(name: str, middle: list[int], n1: int, n2: int) -> Branch:
    tip, stem = _singles(whole_number("n1", n1, 0) + 1), _singles(whole_number("n2", n2, 0) + 1)
    return _named(name, tip + middle + stem, range(len(tip), len(tip) + len(middle)))


def _named(name: str, sizes: list[int], cliques: Iterable[int] = ()) -> Branch:
    branch = layered_branch(sizes, cliques)
    return Branch(branch.sizes, branch.cliques, name)


def _singles(count: int) -> list[int]:
    require_buildable(count)
    return [1] * count


def require_buildable(edges: int) -> None:
    if edges > MAX_BRANCH_EDGES:
        raise NetworkError(
            f"That would take {edges:,} edges or more, and the limit is {MAX_BRANCH_EDGES:,}. "
            "Choose smaller sizes."
        )
