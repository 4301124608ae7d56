"""The optimal weights of a tree, exactly, in a few passes over its nodes (chapters 14 and 14b).

Fix a trial gap ``1 - s``. The branch that hangs from a node ``v`` then matters to the rest of the
tree through one number, its *load* ``1 / (ceiling - 1)``. If its children's loads add up to ``T``,
the ceiling is ``(1 - T) / (1 - s + s T)``. Peeling leaves off the tree shows whether any weights
reach the trial gap (Theorems 14.1 and 14.2), and a root finder looks for the largest that they do.

The book stops peeling at a ceiling below 2. Here it goes on down to 1, so a last edge shows up
as the largest load on the last node. The answer is the same, and `_room` then varies smoothly,
which spares the root finder up to two thirds of its trials.

A long tree has a gap near 1e-12, of which ``s`` keeps only four digits. So the search is on the
gap, and nothing small is ever computed as a difference of numbers near 1.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import compress
from typing import TypeVar

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from .._core.errors import NetworkError
from .._core.network import Array, Indices, Network

MAX_TREE_NODES = 2_000_000

# Loads are added up as whole multiples of this unit. Python adds integers exactly, so rounding
# builds up neither along a million-node path nor over a million leaves.
LOAD_UNIT = 2.0**-110

# Each node rounds a few times, which acts like changing its own gap by about 1e-15 of itself, and
# the search stops about as close. The bound on the gap is raised by a share 100 times as large.
BOUND_MARGIN = 1e-13

# A weight rounded up can move the eigenvalue at -s by 1e-16, which is much of a tiny gap. Lowering
# weights by a share that outweighs their rounding costs no more than that share of the gap.
WEIGHT_MARGIN = 2e-15

Load = TypeVar("Load", float, Array)


@dataclass(frozen=True)
class TreeOptimum:
    """The best weights of a tree, and the two gaps between which the best gap lies."""

    w: Array  # one weight per edge, in the network's edge order
    spectral_gap: float  # 1 - SLEM of `w`, to about 14 digits
    gap_bound: float  # no weights reach this gap

    @property
    def lower_bound(self) -> float:
        """A SLEM that no weights reach: ``1 - gap_bound``, rounded down."""
        return math.nextafter(1 - self.gap_bound, 0)


def solve_tree(network: Network, on_trial: Callable[[float], None] = lambda _: None) -> TreeOptimum:
    """Solve a tree of three or more nodes. `on_trial` is called with each gap that is tried."""
    tree = _Tree.of(network)

    peeling = _peel_at_best_gap(tree, on_trial)
    gap = peeling.gap
    parent = np.array(peeling.parent)
    parent[peeling.last] = peeling.last
    child = np.where(parent[tree.tails] == tree.heads, tree.tails, tree.heads)
    return TreeOptimum(
        w=_weights_to_parents(tree, peeling, parent)[child],
        spectral_gap=gap * (1 - 2 * WEIGHT_MARGIN),  # the margin, and the rounding that it covers
        gap_bound=gap * (1 + BOUND_MARGIN),
    )


def require_tree_size(nodes: int) -> None:
    """Refuse, before any work is done, a tree that would take too much memory."""
    if nodes > MAX_TREE_NODES:
        raise NetworkError(
            f"The network has {nodes:,} nodes, and even for a tree the limit is "
            f"{MAX_TREE_NODES:,} nodes. Take a smaller part, or use metropolis_weights."
        )


@dataclass(frozen=True)
class _Tree:
    """A tree renumbered breadth first, which keeps a pass from jumping about in memory.

    Its own leaves have a load at every gap, so they are peeled here, once for all trials.
    """

    tails: Indices
    heads: Indices
    leaves: list[int]  # how many each node had
    degrees: list[int]  # how many neighbours it has without them; 0 for a leaf itself
    neighbour_sums: list[int]  # once a node has one neighbour left, the sum is that neighbour

    @classmethod
    def of(cls, network: Network) -> "_Tree":
        order, _ = breadth_first_order(network.adjacency(), 0, directed=False)
        number, size = np.argsort(order), network.size
        tails, heads = number[network.tails], number[network.heads]
        nodes, others = np.append(tails, heads), np.append(heads, tails)
        degrees = network.degrees[order]
        inner = degrees > 1
        leaves = np.bincount(nodes[~inner[others]], minlength=size)
        degrees = (degrees - leaves) * inner
        sums = np.bincount(nodes, others * inner[others], size).astype(np.int64)
        return cls(tails, heads, leaves.tolist(), degrees.tolist(), sums.tolist())

    def neighbours(self, v: int) -> list[int]:
        return self.heads[self.tails == v].tolist() + self.tails[self.heads == v].tolist()


def _spare(total: Load, gap: float) -> Load:
    """A node's ceiling less 1, which is one over its load."""
    return (1 - gap - (2 - gap) * total) / (gap + (1 - gap) * total)


@dataclass(frozen=True)
class _Peeling:
    """What is known of each node when peeling has stopped."""

    gap: float
    units: list[int]  # the total load of its children, in units of LOAD_UNIT
    degrees: list[int]  # how many neighbours it still has
    parent: list[int]  # the node that it was peeled into, if it was
    last: int  # the only node left, or -1 if several are

    def totals(self, nodes: list[int]) -> Array:
        return np.array([self.units[v] for v in nodes], dtype=float) * LOAD_UNIT


def _peel(tree: _Tree, gap: float) -> _Peeling:
    """Remove leaves whose ceiling is above 1, each passing its load to its one neighbour."""
    s, one_plus_s, unit = 1 - gap, 2 - gap, LOAD_UNIT
    degrees, parent = tree.degrees.copy(), tree.neighbour_sums.copy()
    leaf = math.floor(gap / s / unit)
    units = [leaf * count for count in tree.leaves]
    if not any(degrees):  # a star
        return _Peeling(gap, units, degrees, parent, last=units.index(max(units)))
    # Nearly all the time goes here.
    for turn in compress(reversed(range(len(degrees))), reversed(tree.degrees)):
        v = turn
        while v >= turn and degrees[v] == 1:  # a new leaf goes at once if its turn has passed
            p, total = parent[v], unit * (below := units[v])
            if (headroom := s - one_plus_s * total) <= 0.0:
                break
            # The load is the total plus what this node adds, so only the addition is rounded.
            units[p] += below + math.floor((gap + one_plus_s * total * total) / headroom / unit)
            parent[p] -= v
            degrees[v] = 0
            degrees[p] -= 1
            if degrees[p] == 0:
                return _Peeling(gap, units, degrees, parent, last=p)
            v = p
    return _Peeling(gap, units, degrees, parent, last=-1)


def _split_at_centre(tree: _Tree, peeling: _Peeling) -> tuple[int, float, float]:
    """The last node's child of largest load, that child's `_spare`, and the others' total."""
    children = tree.neighbours(peeling.last)
    spares = _spare(peeling.totals(children), peeling.gap)
    largest = int(spares.argmin())
    # Summed afresh: the largest load can be so great that subtracting it would leave noise.
    others = math.fsum((1 / np.delete(spares, largest)).tolist())
    return children[largest], float(spares[largest]), others


def _room(tree: _Tree, peeling: _Peeling) -> float:
    """A number that is zero or more exactly when some weights reach the trial gap.

    Only its sign decides anything. Its size helps the root finder to aim.
    """
    if peeling.last < 0:
        # Each node that is left between the stuck ends lacks about a resistance of 2.
        degrees = np.array(peeling.degrees)
        ends = peeling.totals(np.flatnonzero(degrees == 1).tolist())
        shortfall = 2 * np.count_nonzero(degrees > 1) - _spare(ends, peeling.gap).sum()
        return -max(float(shortfall), sys.float_info.min)
    _, spare, others = _split_at_centre(tree, peeling)
    return spare + _spare(others, peeling.gap) if others <= 1 else 2 - others - 1 / spare


def _peel_at_best_gap(tree: _Tree, on_trial: Callable[[float], None]) -> _Peeling:
    """The peeling at the largest gap that has room, to within rounding."""
    from scipy.optimize import brentq  # slow to import, and only trees need it

    best: list[_Peeling] = []

    @cache
    def room(gap: float) -> float:
        on_trial(gap)
        peeling = _peel(tree, gap)
        if (found := _room(tree, peeling)) >= 0 and all(gap > b.gap for b in best):
            best[:] = [peeling]
        return found

    # No tree is slower than the path, whose gap is over 4 / n**2. And each node adds gap / s
    # to a load, so the loads at the centre rule out a gap of 3 / n.
    low, high = 4 / len(tree.degrees) ** 2, min(3 / len(tree.degrees), 0.75)
    # Find the order of magnitude first: interpolation is of no use across six powers of ten.
    while high > 1.6 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if room(middle) >= 0 else (low, middle)
    brentq(room, low, high, xtol=sys.float_info.min, rtol=1e-15, maxiter=500)
    return best[0]  # the root itself may lie a rounding too high, where no weights exist


def _weights_to_parents(tree: _Tree, peeling: _Peeling, parent: Indices) -> Array:
    """For each node but the centre, the weight of the edge to its parent."""
    centre = peeling.last
    totals = np.fromiter(peeling.units, float) * LOAD_UNIT
    largest, _, others = _split_at_centre(tree, peeling)

    # Each child levels against its share of its parent. A total of 1 puts it at its ceiling.
    spares = _spare(totals, peeling.gap)
    totals[centre], spares[centre] = min(others, 1), math.inf
    weights = (1 - WEIGHT_MARGIN) / (1 + totals[parent] * spares)

    # An only child and the last edge get exactly 1/2, which needs no rounding and so no margin.
    halved = np.add(tree.degrees, tree.leaves)[parent] == 2
    halved[largest] = others <= 1
    weights[halved] = 0.5
    return weights
