"""The code of chapters 14 and 14b, and the theorems on trees, against the interior-point method."""

import drive
import networkx as nx
import numpy as np
import pytest
from contents import CHAPTERS

import fdclib as fdc


def variables_of(file):
    (chapter,) = [chapter for chapter in CHAPTERS if chapter.file == file]
    return drive.run(chapter)[0]


@pytest.fixture(scope="module")
def trees():
    return variables_of("14-trees")


@pytest.fixture(scope="module")
def crowded():
    return variables_of("14b-crowded-nodes")


@pytest.mark.parametrize("size", range(2, 10))
def test_a_trial_value_is_reached_exactly_when_it_can_be(trees, crowded, size):
    for G in nx.nonisomorphic_trees(size):
        least = fdc.solve(G, method="interior-point").slem
        for trial in [abs(least - 1e-6), least + 1e-6, *np.linspace(0.031, 0.991, 25)]:
            weights = crowded["weights_reaching"](G, trial)
            assert (weights is not None) == (trial > least)
            assert weights is None or fdc.slem(G, weights) <= trial + 1e-12

            passes, ceilings = trees["verdict"](G, trial)
            assert passes or trial < least
            if passes and min(ceilings) >= 0:  # the yes of Theorem 14.1
                assert trial > least
                assert trees["peel"](G, trial)[1] == crowded["peel"](G, trial)[1]


@pytest.mark.parametrize("core", [nx.complete_graph(5), nx.cycle_graph(4)], ids=["K5", "ring"])
def test_sharing_inside_a_hanging_tree_costs_nothing(trees, core):
    covered = 0
    for tree in nx.nonisomorphic_trees(6):
        for top in tree:
            G = nx.union(tree, nx.relabel_nodes(core, "c{}".format))
            G.add_edge(top, "c0")
            least = fdc.solve(G).slem
            total, parent = trees["peel"](G, least)
            if total[top] <= 1 and all(v in parent for v in tree if v != top):
                shares = {
                    (v, up): trees["load"](total[v], least) / total[up]
                    for v, up in parent.items()
                    if v != top
                }
                pins = {edge: trees["weight"](share) for edge, share in shares.items()}
                assert fdc.solve(G, pins).slem == pytest.approx(least, abs=1e-6)
                covered += 1
    assert covered >= 10
