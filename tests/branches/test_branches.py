"""Making, hanging and finding branches, and when their closed form is optimal."""

import random
from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from strategies import branches, networks

import fdclib as fdc

POINT = nx.empty_graph(1)


def cost_of_pinning(G, weights):
    """How much slower the pins make the network, and its least SLEM without them."""
    least = fdc.solve(G).slem
    return fdc.solve(G, fixed=weights).slem - least, least


@pytest.mark.parametrize(
    ("branch", "links", "cliques", "edges"),
    [
        (fdc.path_branch(3), "1/2 1/2", {}, 3),
        (fdc.lollipop_branch(5, 2), "1/5 1/2 1/2", {0: F(1, 5)}, 13),
        (fdc.semi_complete_branch(5, 1, 1), "1/2 1/4 1/4 1/2", {2: F(1, 6)}, 12),
        (fdc.ladder_branch(1, 1, 0), "1/2 1/3 1/4 1/3", {2: F(1, 12), 3: F(1, 12)}, 12),
        (fdc.palm_branch(1, 4), "1/5 1/2", {}, 6),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_papers_weights(branch, links, cliques, edges):
    assert branch.link_weights == tuple(map(F, links.split()))
    assert branch.clique_weights == cliques
    assert branch.edge_count == fdc.star(branch, 1).number_of_edges() == edges


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fdc.path_branch(0), "n must be a whole number of at least 1"),
        (lambda: fdc.path_branch(2.5), "not 2.5"),
        (lambda: fdc.path_branch(10**12), "limit"),
        (lambda: fdc.lollipop_branch(1, 2), "m must be"),
        (lambda: fdc.lollipop_branch(10**6, 2), "limit"),
        (lambda: fdc.semi_complete_branch(2, 1, 1), "at least 3"),
        (lambda: fdc.ladder_branch(1, -1, 1), "n1 must be"),
        (lambda: fdc.palm_branch(1, 0), "k must be"),
        (lambda: fdc.layered_branch([]), "at least one layer"),
        (lambda: fdc.layered_branch(3), "must be lists"),
        (lambda: fdc.layered_branch([2, 1], cliques=[2]), "position 2"),
        (lambda: fdc.star(fdc.path_branch(2), 0), "arms must be"),
        (lambda: fdc.attach(POINT, fdc.path_branch(2), at=7), "7 is not in the network"),
        (lambda: fdc.attach(POINT, nx.path_graph(2), at=0), "Expected a branch"),
    ],
)
def test_impossible_requests_are_refused(make, cause):
    with pytest.raises(fdc.NetworkError, match=cause):
        make()


def test_attach_leaves_the_graph_alone_and_never_reuses_a_name():
    G = nx.Graph([("b1.1", "b2.2")])
    grown = fdc.attach(G, fdc.path_branch(2), at="b1.1")
    assert list(G.edges) == [("b1.1", "b2.2")]
    assert nx.is_isomorphic(grown, nx.path_graph(4))


def test_a_branch_that_was_built_upon_is_no_longer_listed():
    G = fdc.star(fdc.path_branch(3), 2)
    G.add_edge("b1.1", 0)
    assert [arm.layers[0] for arm in fdc.attached(G)] == [["b2.1"]]


@settings(max_examples=80)
@given(networks(least=1, most=7), branches())
@example(POINT, fdc.palm_branch(1, 10))
@example(POINT, fdc.layered_branch([1, 8, 1]))
@example(POINT, fdc.layered_branch([9, 2], [1]))
@example(nx.path_graph(7), fdc.palm_branch(1, 10))
def test_the_closed_form_is_optimal_exactly_when_the_condition_holds(core, branch):
    G = fdc.attach(core, branch, at=0)
    cost, least = cost_of_pinning(G, fdc.attached(G)[0].weights)
    assert least + cost == pytest.approx(max(least, branch.slem_needed), abs=1e-7)


def test_the_palms_condition_is_met_on_one_side_and_missed_on_the_other():
    verdicts = set()
    for leaves in range(2, 12):
        G = fdc.star(fdc.palm_branch(1, leaves), 1)
        cost, least = cost_of_pinning(G, fdc.attached(G)[0].weights)
        assert (cost < 1e-7) == (leaves / (leaves + 1) <= least + 1e-9)
        verdicts.add(cost < 1e-7)
    assert verdicts == {True, False}


@given(st.lists(branches(), min_size=1, max_size=3), st.integers(0, 99))
def test_branches_are_found_whatever_the_names_and_order(hung, seed):
    G = nx.petersen_graph()
    for root, branch in enumerate(hung):
        G = fdc.attach(G, branch, at=root)
    shuffle = random.Random(seed).sample
    name = dict(zip(G, shuffle(range(len(G)), len(G))))
    disguised = nx.Graph((name[u], name[v]) for u, v in shuffle(list(G.edges), len(G.edges)))
    expected = {
        frozenset((name[u], name[v])): w
        for arm in fdc.attached(G)
        for (u, v), w in arm.weights.items()
    }
    found = fdc.branch_weights(disguised)
    assert {frozenset(edge): w for edge, w in found.items()} == expected
    assert all(isinstance(w, F) for w in found.values())


@settings(max_examples=120)
@given(networks(least=1))
@example(nx.complete_bipartite_graph(2, 5))
@example(nx.star_graph(6))
def test_whatever_is_found_in_any_network_obeys_the_theorem(G):
    found = fdc.branch_weights(G)
    cost, least = cost_of_pinning(G, found)
    assert least + cost == pytest.approx(max(least, found.slem_needed), abs=1e-7)


@given(branches())
def test_a_chain_of_layers_gets_a_weight_on_every_edge(branch):
    G = fdc.chain(branch)
    assert len(fdc.branch_weights(G)) == G.number_of_edges()


def test_a_long_branch_needs_no_recursion_and_no_matrix():
    G = fdc.attach(nx.cycle_graph(5), fdc.path_branch(20_000), at=0)
    assert list(fdc.branch_weights(G).values()) == [F(1, 2)] * 19_999


@pytest.mark.parametrize("size", range(4, 10))
def test_no_node_of_a_yard_is_drawn_on_the_line_between_its_gates(size):
    # Its two edges would look like one edge that joins the gates.
    branch = fdc.semi_complete_branch(size, 1, 1)
    (yard,) = [spots for spots in branch.coordinates if len(spots) > 1]
    assert all(y != 0 for _, y in yard) and len(set(yard)) == size - 2
