"""Chapter 14's own code, and so its theorem and corollary, against the interior-point method."""

import drive
import networkx as nx
import numpy as np
import pytest
from contents import CHAPTERS

import fdclib as fdc


@pytest.fixture(scope="module")
def chapter():
    (trees,) = [chapter for chapter in CHAPTERS if chapter.file == "14-trees"]
    return drive.run(trees)[0]


@pytest.mark.parametrize("size", range(2, 10))
def test_a_trial_value_is_reached_exactly_when_it_can_be(chapter, size):
    for G in nx.nonisomorphic_trees(size):
        least = fdc.solve(G, method="interior-point").slem
        for trial in [abs(least - 1e-6), least + 1e-6, *np.linspace(0.031, 0.991, 25)]:
            weights = chapter["weights_reaching"](G, trial)
            assert (weights is not None) == (trial > least)
            assert weights is None or fdc.slem(G, weights) <= trial + 1e-12


@pytest.mark.parametrize("core", [nx.complete_graph(5), nx.cycle_graph(4)], ids=["K5", "ring"])
def test_sharing_inside_a_hanging_tree_costs_nothing(chapter, core):
    covered = 0
    for tree in nx.nonisomorphic_trees(6):
        for top in tree:
            G = nx.union(tree, nx.relabel_nodes(core, "c{}".format))
            G.add_edge(top, "c0")
            least = fdc.solve(G).slem
            total, parent = chapter["peel"](G, least)
            if total[top] <= 1 and all(v in parent for v in tree if v != top):
                shares = {
                    (v, up): chapter["load"](total[v], least) / total[up]
                    for v, up in parent.items()
                    if v != top
                }
                pins = {edge: chapter["weight"](share) for edge, share in shares.items()}
                assert fdc.solve(G, pins).slem == pytest.approx(least, abs=1e-6)
                covered += 1
    assert covered >= 10
