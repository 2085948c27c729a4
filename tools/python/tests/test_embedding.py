import collections
import itertools
import pickle
from fractions import Fraction
from xml.etree import ElementTree

import networkx
import numpy
import pandas
import pytest
import scipy.sparse

import polydisc


def weighted_tree():
    draw = numpy.random.default_rng(1)
    graph = networkx.Graph()
    graph.add_weighted_edges_from((v, int(draw.integers(v)), int(draw.integers(1, 9)) / 4) for v in range(1, 30))
    return graph


def test_each_source_gives_the_distances_that_networkx_finds(tmp_path):
    graph = weighted_tree()
    matrix = networkx.floyd_warshall_numpy(graph, range(30))
    edges = list(graph.edges(data="weight"))
    frame = pandas.DataFrame(edges, columns=["from", "to", "length"])
    frame.to_csv(tmp_path / "edges.csv", index=False)
    pairs = numpy.argwhere(matrix >= 0)
    with_root = pandas.DataFrame([(0, None, None), *((b, a, w) for a, b, w in edges)],
                                 columns=["id", "parent", "Length"])
    for source in (graph, graph.edges, graph.edges(data=True), networkx.MultiGraph(graph).edges, edges, iter(edges),
                   numpy.array(edges), {(a, b): w for a, b, w in edges}, frame, frame.iloc[:, ::-1], with_root,
                   pandas.DataFrame(edges), matrix, matrix.tolist(), matrix + 1e-16 * numpy.eye(30),
                   pandas.DataFrame(matrix).iloc[::-1], tmp_path / "edges.csv"):
        embedding = polydisc.embed(source, dimension=3)
        assert embedding.dimension == 1 and embedding.distortion[1] < 1e-12
        assert (embedding.distances(pairs) == matrix.ravel()).all()
    indices = embedding.indices(range(30))[pairs]
    assert (embedding.distances(indices, by_index=True) == matrix.ravel()).all()
    assert embedding.distances(pairs[:2], exact=True).tolist() == [0, Fraction(matrix[0, 1])]


@pytest.mark.parametrize("source, options, ends, distance", [
    ([[0, 1, 2], [1, 0, 2], [2, 2, 0]], {}, (0, 1), 1),
    ([[0, 7], [7, 0]], {}, (0, 1), 7),
    ([(0, 1), (2, 0)], {}, (1, 2), 2),
    (numpy.array([[0, 1], [1, 2]]), {}, (0, 2), 2),
    (pandas.DataFrame([[0, 3], [3, 0]], index=["a", "b"]), {}, "ab", 3),
    (pandas.DataFrame({"u": ["a"], "v": ["b"], "year": [2020]}), {"weight": None}, "ab", 1),
    (pandas.DataFrame({"km": [4], "u": ["a"], "v": ["b"]}), {"weight": "km"}, "ab", 4),
    (pandas.DataFrame({"km": [4], "v": ["b"], "u": ["a"]}), {"edge_columns": (3, "v", 1)}, "ab", 4),
    (networkx.Graph([("1.0", ""), ("", "1")]), {}, ("1.0", "1"), 2),
    (numpy.matrix([[0, 7], [7, 0]]), {}, (0, 1), 7),
    ([[0, 7], [7, 0]], {"names": ["from", "to"]}, ("from", "to"), 7),
    (pandas.DataFrame([(4, "a", "b")]), {"edge_columns": [2, 3, 1]}, "ab", 4),
    (pandas.DataFrame({"from": ["a"], "to": ["b"], "length": numpy.float32([0.1])}), {}, "ab", 0.1),
    (networkx.grid_2d_graph(1, 3), {}, ((0, 0), (0, 2)), 2),
])
@pytest.mark.filterwarnings("error")
def test_small_sources_are_read_as_meant(source, options, ends, distance):
    embedding = polydisc.embed(source, **options)
    assert embedding.distances([tuple(ends)]) == [distance] and ends[0] in embedding and "z" not in embedding


def outcome(source):
    """All that a user sees: the error, or the reading, the notes and every distance."""
    try:
        embedding = polydisc.embed(source, dimension=2)
    except ValueError as error:
        return str(error)
    pairs = list(itertools.product(range(len(embedding)), repeat=2))
    return embedding.names, embedding.reading, embedding.notes, embedding.distances(pairs, by_index=True).tolist()


def test_a_frame_is_read_as_its_csv():
    draw = numpy.random.default_rng(2)
    headers = [("child", "parent", "branch_length"), ("id", "parent_id", "name"), ("to", "from", "weight"),
               ("u", "v", "Length"), ("src", "dst", "year"), ("family", "order", "mass")]
    readings = collections.Counter()
    for _ in range(400):
        size = int(draw.integers(2, 7))
        columns = [numpy.arange(1, size + 1), draw.integers(numpy.arange(1, size + 1)), draw.integers(-1, 40, size) / 4]
        frame = pandas.DataFrame(dict(zip(headers[draw.integers(len(headers))], columns)))
        if "name" in frame:
            frame["name"] = [f"n{row}" for row in range(size)]
        if draw.random() < 0.3:
            frame[frame.columns[:2]] = "v" + frame[frame.columns[:2]].astype(str)
        if draw.random() < 0.3:
            frame = frame.iloc[::-1]
        if draw.random() < 0.5:
            frame = frame.mask(draw.random(frame.shape) < 0.15, draw.choice([None, "NA"]))
        if draw.random() < 0.2:
            frame = frame.set_index(list(frame.columns[:draw.integers(1, 3)]))
        if draw.random() < 0.15:
            points = draw.integers(0, 9, size)
            frame = pandas.DataFrame(abs(points - points[:, None]) / 2, columns=[f"p{j}" for j in range(size)])
        seen = outcome(frame)
        assert seen == outcome(frame.to_csv()), frame
        readings[seen[1].partition(" (")[0] if isinstance(seen, tuple) else "refused"] += 1
    assert len(readings) == 5 and min(readings.values()) > 10, readings
    lengths = pandas.DataFrame({"child": ["a", "b"], "parent": "r", "branch_length": [5, 7]})
    assert polydisc.embed(lengths).distance("a", "b") == 12


def test_distances_are_those_of_the_polydiscs():
    embedding = polydisc.embed(networkx.petersen_graph(), dimension=3)
    for v in range(10):
        assert embedding.polydisc(0).distance(embedding.polydisc(v), norm=numpy.inf) == embedding.distance(0, v)


def test_files_pass_to_and_from_the_command_line(command, testdata, tmp_path):
    polydisc.embed("((a:0.1,b:0.2):1,c:2);").save(tmp_path / "ours.json")
    assert command("distance", tmp_path / "ours.json", "a", "b") == "0.3\n"
    command("embed", testdata / "square.csv", "--dimension", "2", "-o", tmp_path / "theirs.json")
    assert pickle.loads(pickle.dumps(polydisc.load(tmp_path / "theirs.json"))).distance("a", "c") == 2
    assert polydisc.load(testdata / "embedding-v1.json").distance("human", "siamang") == 40


def test_a_picture_keeps_names_as_text_and_shows_a_part_of_a_large_graph():
    assert "<b>&" in "".join(ElementTree.fromstring(polydisc.embed("('<b>&':1,c:1);")._repr_svg_()).itertext())
    large = polydisc.embed(networkx.star_graph(30000))
    assert len(large._repr_svg_()) < 100_000


@pytest.mark.filterwarnings("error")
def test_every_parent_counts_and_what_is_harmless_is_a_note(testdata):
    pets = polydisc.embed(testdata / "pets.csv")
    assert pets.distance("dog", "pet") == 1 and "no lengths" in pickle.loads(pickle.dumps(pets)).notes[0]
    assert polydisc.embed(testdata / "pets.csv", first_parent=True).distortion[0] > 0.1
    assert polydisc.embed([("a", "b", -1), ("b", "c", 2)], zero_negative=True).distance("a", "c") == 2
    apart = polydisc.embed([("a", "b"), ("c", "d")])
    assert apart.distances([("a", "c")]) == [numpy.inf]
    with pytest.raises(ValueError, match="no path"):
        apart.distance("a", "c")


@pytest.mark.parametrize("source, words, options, ends, distance", [
    (networkx.to_numpy_array(networkx.path_graph(4)), "adjacency", {"matrix": "adjacency"}, (0, 3), 3),
    ([("a", "b", 2), ("b", "c")], "no length", {"missing_length": 5}, "ac", 7),
    (networkx.Graph([("a", "b", {"weight": 2}), ("b", "c")]), "missing_length", {"missing_length": 5}, "ac", 7),
    (networkx.Graph([("a", "b", {"km": 2})]), "can name one of .'km'", {"weight": "km"}, "ab", 2),
    (pandas.DataFrame({"u": ["a"], "v": ["b"], "year": [2020]}), "'year' has numbers", {"weight": None}, "ab", 1),
    (b"(\xea:1,b:2);", "encoding", {"encoding": "cp1251"}, "\u043ab", 3),
    ("(a:1,b:1);(a:2,b:2);", "2 trees", {"tree": 2}, "ab", 4),
])
def test_a_doubtful_source_needs_an_option(source, words, options, ends, distance):
    with pytest.raises(ValueError, match=words):
        polydisc.embed(source)
    assert polydisc.embed(source, **options).distance(*ends) == distance


@pytest.mark.parametrize("call, words", [
    (lambda: polydisc.embed("((a,b);"), "never closed"),
    (lambda: polydisc.embed("no/such.nwk"), "no/such.nwk"),
    (lambda: polydisc.embed(3), "cannot embed"),
    (lambda: polydisc.embed([]), "empty"),
    (lambda: polydisc.embed([("a",)]), "an edge is"),
    (lambda: polydisc.embed(numpy.array([1., 2., 3.])), "squareform"),
    (lambda: polydisc.embed([[1, 0.3], [0.3, 1]]), "similarities"),
    (lambda: polydisc.embed(scipy.sparse.eye(3)), "sparse"),
    (lambda: polydisc.embed({"a": "b"}), "a dict of edges"),
    (lambda: polydisc.embed([(["a"], "b")]), "cannot be a list"),
    (lambda: polydisc.embed([(2.0**53, 1)]), "lost its last digits"),
    (lambda: polydisc.embed(weighted_tree(), weight="lenght"), "no edge has the key 'lenght'"),
    (lambda: polydisc.embed(weighted_tree(), weight=len), "weight must be text"),
    (lambda: polydisc.embed([("a", "b", -1)]), "negative"),
    (lambda: polydisc.embed([("a", "b", numpy.inf)]), "line 1, column 3"),
    (lambda: polydisc.embed(numpy.array([(2**24, 1)], dtype=numpy.float32)), "lost its last digits"),
    (lambda: polydisc.embed([(1, "1")]), "'1'"),
    (lambda: polydisc.embed([("a", "b")], dimension=0), "dimension"),
    (lambda: polydisc.embed([("a", "b")], scale=0), "scale"),
    (lambda: polydisc.embed(numpy.array([[0, 1, 1], [2, 0, 1], [1, 1, 0]])), "differs on the two sides"),
    (lambda: polydisc.embed("(a:1,b:1);").distance("a", "z"), "no 'z'"),
    (lambda: polydisc.embed("(a:1,b:1);").distances([[0, 3]], by_index=True), "no vertex 3"),
    (lambda: polydisc.embed("(a:1,b:1);").distances(["a", "b"]), "rows of two"),
])
def test_bad_input_raises(call, words):
    with pytest.raises(ValueError, match=words):
        call()
