"""Each kind of table is read as what it is, or gets a question whose answer gives the network."""

import ast
import gzip
import random
import re
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import fdclib as fdc

pytestmark = pytest.mark.filterwarnings("ignore::fdclib.FileWarning")

INPUTS = Path(__file__).parent / "inputs"
PATH, RING = nx.path_graph, nx.cycle_graph
DIAMOND, PAW = nx.diamond_graph(), nx.lollipop_graph(3, 1)

READ = {
    "adjacency.mat adjacency.npy adjacency.npz dimacs.gr edges.txt.gz lines.xls": PATH(4),
    "matlab-literal.txt matrix-blank-no-labels.csv matrix-inf-for-no-edge.csv": PATH(4),
    "matrix-r-write-csv.csv matrix-true-false.csv mtx-no-banner.mtx node-link.json": PATH(4),
    "mtx-size-line-missing.mtx size-line.smat subject-predicate-object.tsv": PATH(4),
    "u-v-header.csv unsigned.mtx": PATH(4),
    "case3.m matrix-remarks-column.csv path.gexf": PATH(3),
    "cytoscape.sif dimacs.col pypsa-lines.csv": RING(4),
    "count-line-isolated.edges": nx.disjoint_union(RING(3), PATH(1)),
    "isolated.csv": nx.disjoint_union(PATH(3), PATH(1)),
    "link-a-b.csv": DIAMOND,
    "metis-uneven.graph": PAW,
    "networkx.adjlist": RING(5),
}
SETTLED = [
    ("adjacency-list.csv", 'kind="neighbours"', nx.Graph(["ab", "ac", "bc", "bd", "de", "da"])),
    ("branch-out-of-service.csv", "value_column=4", PATH(4)),
    ("count-line-n-m-ring.txt", 'kind="counted"', nx.house_graph()),
    ("edge-index-two-rows.txt", 'kind="edge-index"', RING(5)),
    ("incidence.csv", 'kind="incidence"', DIAMOND),
    ("link-quality-zero.txt", "value_column=3", PATH(4)),
    ("matrix-minus-one-for-no-edge.txt", "no_link=-1", PATH(4)),
    ("matrix-na-rows-differ.txt", 'kind="crosstab"', PATH(5)),
    ("mixing-solver-noise.txt", "tolerance=2e-12", RING(6)),
    ("neighbours-regular.txt", 'kind="neighbours"', RING(5)),
    ("roads.tntp", 'header=4, separator=" ", columns=(1, 2)', PATH(3)),
]


def outcome(path, **arguments):
    """The network, or None, and what the reader was told."""
    try:
        G = fdc.read_network(path, **arguments)
    except fdc.NetworkError as error:
        return None, str(error)
    return G, G.graph.get("note", "")


def as_arguments(advice):
    call = ast.parse(f"f({advice})", mode="eval").body
    return {word.arg: ast.literal_eval(word.value) for word in call.keywords}


@pytest.mark.parametrize("name, G", [(n, G) for names, G in READ.items() for n in names.split()])
def test_a_file_that_leaves_no_doubt_is_read(name, G):
    assert nx.is_isomorphic(fdc.read_network(INPUTS / name), G)


@pytest.mark.parametrize("name, advice, G", SETTLED)
def test_the_advice_gives_the_right_network(name, advice, G):
    assert advice in outcome(INPUTS / name)[1]
    assert nx.is_isomorphic(fdc.read_network(INPUTS / name, **as_arguments(advice)), G)


@pytest.mark.parametrize(
    "name, cause",
    [
        ("cytoscape-edge-table.csv", "no two others hold the same names"),
        ("formulas.xlsx", "Row 2 has a formula with no stored value"),
        ("names-with-spaces.txt", "names with spaces"),
        ("path.dot", "Graphviz DOT.*gv2gml"),
        ("psse.raw", "PSS/E"),
        ("xy-no-header-repeated-x.txt", "positions, pass radius="),
    ],
)
def test_a_file_that_must_be_changed_is_refused_with_its_cause(name, cause):
    with pytest.raises(fdc.NetworkError, match=cause):
        fdc.read_network(INPUTS / name)


def test_degrees_are_not_taken_for_flat_units():
    bare, titled = INPUTS / "id-lat-lon-no-header.csv", INPUTS / "lat-before-lon.csv"
    assert 'kind="lat-lon"' in outcome(bare, radius=1.5)[1]
    assert nx.is_isomorphic(fdc.read_network(bare, 1.5, kind="lat-lon"), PATH(4))
    assert list(fdc.read_network(titled, 80, columns=("name", "lat", "lon")).edges) == [("a", "b")]


def matrix(G, no="0", yes="1"):
    return [[yes if G.has_edge(u, v) else no for v in G] for u in G]


def labelled(G, tops, sides, **marks):
    return [tops, *([side, *row] for side, row in zip(sides, matrix(G, **marks)))]


def numbered(G, form="{}"):
    return [[form.format(i), u, v] for i, (u, v) in enumerate(G.edges, 1)]


def padded(G, filler):
    most = max(degree for _, degree in G.degree)
    return [[u, *G[u], *[filler] * (most - len(G[u]))] for u in G]


def crosstab(G):
    tails, heads = (sorted({*ends}) for ends in zip(*G.edges))
    rows = ([u, *(int(u < v and G.has_edge(u, v)) for v in heads)] for u in tails)
    return [["source", *heads], *rows]


CLEAN = {
    "edges, downwards": lambda G: sorted((v, u) for u, v in G.edges)[::-1],
    "complex entries": lambda G: matrix(G, "(0+0j)", "(1.5-4j)"),
    "MATLAB's complex entries": lambda G: matrix(G, "0", "1.5-4i"),
    "fractions": lambda G: matrix(G, "0", "1/3"),
    "percentages": lambda G: labelled(G, ["node", *G], G, no="0%", yes="85%"),
    "neighbours padded with 0": lambda G: padded(G, 0),
    "neighbours padded with -1": lambda G: padded(G, -1),
    "neighbours padded with NaN": lambda G: padded(G, "NaN"),
    "neighbours in floats": lambda G: [[u, *map(float, G[u])] for u in G],
    "neighbours with no node": lambda G: [row[1:] for row in padded(G, 0)],
    "neighbours and the node again": lambda G: [[u, *sorted([u, *G[u]])] for u in G],
    "neighbours with weights": lambda G: [[u, *(x for v in G[u] for x in (v, 0.5))] for u in G],
    "neighbours after an arrow": lambda G: [[u, "->", *G[u]] for u in G],
    "neighbours under a count": lambda G: [[len(G)], *([u, *G[u]] for u in G)],
    "edges": lambda G: G.edges,
    "weighted edges": lambda G: [(u, v, 1 + (u * v) % 9) for u, v in G.edges],
    "edges, then ids": lambda G: [(u, v, i) for i, u, v in numbered(G)],
    "matrix": matrix,
    "NA": lambda G: matrix(G, no="NA"),
    "#N/A": lambda G: labelled(G, ["node", *G], G, no="#N/A"),
    "truth values": lambda G: matrix(G, "FALSE", "TRUE"),
    "R's write.table": lambda G: labelled(G, [f'"V{u}"' for u in G], [f'"{u}"' for u in G]),
    "sized matrix": lambda G: [[len(G)], *matrix(G)],
    "n m": lambda G: [[len(G), len(G.edges)], *G.edges],
    "n n m": lambda G: [[len(G), len(G), len(G.edges)], *((u, v, 1) for u, v in G.edges)],
    "n m in floats": lambda G: np.array([[len(G), len(G.edges)], *G.edges], float),
    "n m under a title": lambda G: [["Links"], [len(G), len(G.edges)], *G.edges],
    "in a Markdown fence": lambda G: [["```"], *G.edges, ["```"]],
    "a rule under the header": lambda G: [["from", "to"], ["----", "--"], *G.edges],
    "row numbers with no title": lambda G: [
        ["from", "to", "weight"],
        *([*row, 0.5] for row in numbered(G)),
    ],
    "voltages before buses": lambda G: [
        ["from_kv", "to_kv", "from_bus", "to_bus"],
        *((110 * (1 + u % 2), 110 * (1 + v % 2), u, v) for u, v in G.edges),
    ],
    "ports": lambda G: [["src", "dst", "port"], *((u, v, u % 3) for u, v in G.edges)],
    "METIS": lambda G: [[len(G), len(G.edges)], *(G[u] for u in G)],
    "neighbours": lambda G: [[u, *G[u]] for u in G],
    "neighbours after a colon": lambda G: [[f"{u}:", *G[u]] for u in G],
}
DOUBTFUL = {
    "crosstab": crosstab,
    "too few nodes declared": lambda G: [[len(G) - 1, len(G.edges)], *G.edges],
    "n m and a flag": lambda G: [[len(G), len(G.edges), 0], *((u, v, 5) for u, v in G.edges)],
    "n m s t": lambda G: [[len(G), len(G.edges), 1, 2], *((u, v, 5) for u, v in G.edges)],
    "pandas' 0,1,2": lambda G: [[0, 1, 2], *((u, v, 1) for u, v in G.edges)],
    "pandas' 0,1 over floats": lambda G: [[0, 1], *np.array(G.edges, float)],
    "a year first": lambda G: [(2020, u, v, 0.5) for u, v in G.edges],
    "a port after each end": lambda G: [(u, f"eth{v % 4}", v, f"eth{u % 4}") for u, v in G.edges],
    "ids first": numbered,
    "named ids first": lambda G: numbered(G, "L{}"),
    "titled ids first": lambda G: [["pipe", "n1", "n2"], *numbered(G)],
    "R's row names": lambda G: [['"from"', '"to"'], *numbered(G, '"{}"')],
    "layers first": lambda G: [
        ["layer", "a", "b"],
        *((i % 2, u, v) for i, (u, v) in enumerate(G.edges)),
    ],
    "serial numbers and loads": lambda G: [
        ["Sl.No", "SE", "RE", "P", "Q"],
        *([*row, 10 * (row[1] % 7), 10 * (row[2] % 9)] for row in numbered(G)),
    ],
    "every pair, linked or not": lambda G: [
        ["i", "j", "distance", "linked"],
        *((u, v, 0.5, G.has_edge(u, v)) for u, v in nx.complete_graph(G).edges),
    ],
    "times first": lambda G: numbered(G, "16000{:03}"),
    "a verb between": lambda G: [(f"p{u}", "knows", f"p{v}") for u, v in G.edges],
    "edge index": lambda G: zip(*G.edges),
    "incidence": lambda G: nx.incidence_matrix(G, oriented=True).toarray().astype(int),
    "a misspelt label": lambda G: labelled(G, ["node", *G], ["one", *list(G)[1:]]),
    "9999 for no link": lambda G: matrix(G, no="9999"),
    "lines out of service": lambda G: [
        (u, v, 0.1, int(G.has_edge(u, v))) for u, v in nx.complete_graph(G).edges
    ],
}


@pytest.mark.parametrize("form", CLEAN | DOUBTFUL)
def test_random_networks_are_never_misread_in_silence(tmp_path, form):
    path, chance = tmp_path / "network.txt", random.Random(0)
    for seed in range(12):
        size = chance.randint(8, 20)
        G = nx.compose(
            nx.gnm_random_graph(size, size, seed), nx.random_labeled_tree(size, seed=seed)
        )
        G, mark = nx.convert_node_labels_to_integers(G, 1), chance.choice(",;\t ")
        path.write_text("\n".join(mark.join(map(str, row)) for row in (CLEAN | DOUBTFUL)[form](G)))
        found, told = outcome(path)
        if form in CLEAN:
            assert told == ""
        elif advice := re.search(
            r'((value_column|no_link|header)=\d+|columns=\(.*?\)|kind="(?!edges).*?")', told
        ):
            found = fdc.read_network(path, **as_arguments(advice[0]))
        assert found and nx.is_isomorphic(found, G), told


@pytest.mark.parametrize(
    "text, names",
    [
        ('{"a": ["b"], "b": ["a", "c"], "d": []}', "abdc"),
        ('[{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]', "abc"),
        ('{"a": {"a": 0, "b": 1, "c": null}, "b": {"c": 0.5}, "c": {"a": false}}', "abc"),
        ("% links\nE = [ ...\na b;\nb c;\n];", "abc"),
        ("| from | to |\n|:---|---:|\n| a | b |\n| b | c |", "abc"),
        ('[["a", "b"], ["b", "c"]]', "abc"),
        ("node,near\na,\"['b']\"\nb,\"['a', 'c']\"\nc,\"['b']\"", "abc"),
    ],
)
def test_lists_as_programs_print_them(tmp_path, text, names):
    (tmp_path / "n").write_text(text)
    G = fdc.read_network(tmp_path / "n")
    assert (sorted(G), {*map(frozenset, G.edges)}) == (
        sorted(names),
        {*map(frozenset, ["ab", "bc"])},
    )


@pytest.mark.parametrize(
    "top, bottom, line",
    [("from,to,r\nbus,bus,pu\n", "", 2), ("from,to,r\n", "Total,10,2.0", 6)],
)
def test_a_row_of_units_or_totals_is_pointed_out(tmp_path, top, bottom, line):
    (tmp_path / "n").write_text(top + "1,2,0.5\n2,3,0.5\n3,4,0.5\n4,1,0.5\n" + bottom)
    assert f"Line {line} is unlike the rest" in outcome(tmp_path / "n")[1]


def test_titles_cut_at_their_spaces_do_not_choose_the_ends(tmp_path):
    rows = "".join(f"{u} {v} 0.{u}5 0.{v}\n" for u, v in RING(6).edges)
    (tmp_path / "n").write_text("From Bus  To Bus  R  X\n" + rows)
    G, told = outcome(tmp_path / "n")
    assert nx.is_isomorphic(G, RING(6)) and told == ""


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 gate\n2 barn\n3 well\n#\n1 2\n2 3", "Trivial Graph Format"),
        (
            "row,2,3,4,5,6,7\n1,1,1,0,0,0,0\n2,0,0,1,1,0,0\n3,0,0,0,0,1,0\n6,0,0,0,0,0,1",
            "looks like a matrix",
        ),
    ],
)
def test_other_tables_are_not_taken_for_edges(tmp_path, text, cause):
    (tmp_path / "n").write_text(text)
    G, told = outcome(tmp_path / "n")
    assert G is None and cause in told


def test_arrays_are_chosen_by_shape_or_name_and_never_unpickled(tmp_path):
    A = nx.to_numpy_array(PAW)
    np.savez(tmp_path / "two.npz", A=A.astype(">f8"), B=1 - np.eye(4, dtype="f2"))
    assert "sheet=" in outcome(tmp_path / "two.npz")[1]
    assert [len(fdc.read_network(tmp_path / "two.npz", sheet=s).edges) for s in "AB"] == [4, 6]
    savemat(tmp_path / "p.mat", {"Problem": {"A": sparse.csc_array(A), "xy": A[:, :2]}})
    assert nx.is_isomorphic(fdc.read_network(tmp_path / "p.mat"), PAW)
    np.save(tmp_path / "objects.npy", A.astype(object))
    assert "allow_pickle=False" in outcome(tmp_path / "objects.npy")[1]


def test_an_ods_workbook_and_its_formulas(tmp_path):
    def save(last):
        one = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
        rows = "".join(
            f"<table:table-row>{x}</table:table-row>" for x in (one(1) + one(2), one(2) + last)
        )
        with zipfile.ZipFile(tmp_path / "n.ods", "w") as book:
            book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            book.writestr("content.xml", f'<table:table table:name="S">{rows}</table:table>')
        return outcome(tmp_path / "n.ods")

    G, _ = save(
        '<table:table-cell table:formula="of:=3" office:value-type="float" office:value="3"/>'
    )
    assert list(G.edges) == [("1", "2"), ("2", "3")]
    assert "no stored value" in save('<table:table-cell table:formula="of:=3"/>')[1]
    repeated = 'office:value-type="float" office:value="1" table:number-columns-repeated="6000000"'
    assert "10,000,000 cells" in save(f"<table:table-cell {repeated}/>")[1]


def test_limits_apply_to_what_is_unpacked(tmp_path):
    (tmp_path / "large.gz").write_bytes(gzip.compress(bytes(25_000_001), 1))
    (tmp_path / "long.gz").write_bytes(gzip.compress(b"a b\n" * 2_200_000, 1))
    savemat(tmp_path / "large.mat", {"A": np.zeros((3600, 3600))}, do_compression=True)
    for name, limit in [
        ("large.gz", "25 MB"),
        ("long.gz", "2,200,000 edges"),
        ("large.mat", "100 MB"),
    ]:
        assert limit in outcome(tmp_path / name)[1]


def test_json_nodes_may_be_names_and_edges_pairs(tmp_path):
    path = tmp_path / "network.json"
    path.write_text('{"nodes": ["a", "b", "c", "d"], "edges": [["a", "b"], ["b", "c"]]}')
    G = fdc.read_network(path)
    assert list(G) == ["a", "b", "c", "d"] and list(G.edges) == [("a", "b"), ("b", "c")]
    path.write_text('{"edges": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}')  # may be a matrix
    assert "is not just source and target" in outcome(path)[1]


def test_titles_that_also_make_an_edge_are_still_a_header(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text("n1,n2,cc,tt\n" + "".join(f"n1,n{v},100,ac\n" for v in range(2, 8)))
    assert nx.is_isomorphic(fdc.read_network(path), nx.star_graph(6))


def test_the_header_0_1_does_not_take_the_edge_0_1_with_it(tmp_path):
    (tmp_path / "n").write_text("0,1\n0,1\n1,2\n")
    assert list(fdc.read_network(tmp_path / "n", header=1).edges) == [("0", "1"), ("1", "2")]


@pytest.mark.parametrize("G", [PATH(9), nx.star_graph(9), RING(9)])
def test_edges_listed_downwards_are_neither_counts_nor_neighbours(tmp_path, G):
    rows = sorted((max(edge), min(edge)) for edge in G.edges)[::-1]
    (tmp_path / "n").write_text("".join(f"{u} {v}\n" for u, v in rows))
    assert nx.is_isomorphic(fdc.read_network(tmp_path / "n"), G)


def test_a_square_crosstab_is_told_and_a_matrix_may_still_lack_rows(tmp_path):
    (tmp_path / "n").write_text(",hub,b,c\na,1,1,0\nb,0,0,1\nc,1,0,0\n")
    assert 'kind="crosstab"' in outcome(tmp_path / "n")[1]
    assert nx.is_isomorphic(fdc.read_network(tmp_path / "n", kind="crosstab"), RING(4))
    short = fdc.read_network(INPUTS / "matrix-na-rows-differ.txt", kind="matrix")
    assert nx.is_isomorphic(short, PATH(5))


@pytest.mark.parametrize(
    "text, arguments, told",
    [
        ("12 40\n55 71\n40 3\n88 19\n64 27\n5 93", {}, "small pieces.*radius="),
        ("1 2\n2 3\n3 4\n4 1\n-1 -1", {}, "Line 5 is unlike the rest"),
        ("Ann Bob Cy\nDee Eve\nEve Flo Gus", {"kind": "neighbours"}, "'Ann'.*header=False"),
    ],
)
def test_a_reading_that_looks_wrong_is_told(tmp_path, text, arguments, told):
    (tmp_path / "n").write_text(text)
    assert re.search(told, outcome(tmp_path / "n", **arguments)[1])


def test_a_named_node_above_numbered_ones_is_no_corner_of_a_matrix(tmp_path):
    (tmp_path / "n").write_text("S,1,4,7\n" + "".join(f"{u},{u + 1},3,5\n" for u in range(1, 7)))
    assert nx.is_isomorphic(fdc.read_network(tmp_path / "n"), PATH(8))


def test_a_repeated_header_0_1_is_no_edge_among_other_nodes(tmp_path):
    (tmp_path / "n").write_text("0,1\na,b\nb,c\n0,1\nc,d\n")
    assert list(fdc.read_network(tmp_path / "n", header=1)) == list("abcd")


def test_a_size_line_counts_each_edge_once_however_its_ends_are_written(tmp_path):
    G = nx.convert_node_labels_to_integers(nx.cubical_graph(), 1)
    (tmp_path / "n").write_text("9 12\n" + "".join(f"{u} {v}.0\n" for u in G for v in G[u]))
    assert nx.is_isomorphic(fdc.read_network(tmp_path / "n"), nx.disjoint_union(G, PATH(1)))
