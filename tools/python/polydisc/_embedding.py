"""Embeddings of trees and graphs. docs/formats.md has the files that are read, and docs/graphs.md the fit."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._cells import name_of
from ._geometry import Element, Field, Polydisc, to_field
from ._options import PathLike, file_name, from_bytes, run_options, text, to_bytes, whole, whole_or_none
from ._sources import Lengths, cells_of, graph_of, has_header

# A picture of more vertices than this has no room for their names.
_MOST_DRAWN = 400


class Embedding:
    """A polydisc for each vertex, from `embed` or `load`. It cannot be changed.

    A vertex is called by its name or label. Any other object stands for its text, so the node 3 of a graph is "3".
    `distortion` is the mean and the largest of |embedded distance / true distance - 1|, or None after `load`.
    `reading` says how the source was read: its format, and which columns were the ends, the length and the names.
    `notes` has what else a report would say, such as that the file has no lengths.
    """

    def __init__(self, core: Any, distortion: tuple[float, float] | None = None, reading: str = "",
                 notes: Sequence[str] = ()) -> None:
        self._core = core
        self.distortion = distortion
        self.reading = reading
        self.notes = tuple(notes)

    @property
    def dimension(self) -> int:
        """The number of trees, which is 1 for a tree."""
        return cast(int, self._core.dimension())

    @cached_property
    def field(self) -> Field:
        """The field of the discs."""
        field = self._core.field()
        return Field(field.name(), field.base())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """By index. An inner vertex of a tree may have the empty name."""
        return tuple(self._core.names())

    def indices(self, names: Iterable[Hashable]) -> NDArray[numpy.int64]:
        """The index of each of these vertices."""
        return numpy.array(self._core.find([name_of(name) for name in names]), dtype=numpy.int64)

    def polydisc(self, name: Hashable) -> Polydisc:
        """The polydisc of a vertex."""
        return Polydisc(self.field, self._core.polydisc(self.indices([name])[0]))

    def distance(self, a: Hashable, b: Hashable) -> Fraction:
        """The exact distance of two vertices, in the units of the data. Raises if no path joins them."""
        return cast(Fraction, self._core.distance(*self.indices([a, b])))

    def distances(self, pairs: ArrayLike, *, by_index: bool = False, exact: bool = False) -> NDArray[Any]:
        """The distance of each row of two vertices: as the nearest float, or with `exact` as a Fraction.

        With `by_index` the rows hold indices, which saves looking up the names. A pair that no path joins has the
        distance inf, and with `exact` it raises.
        """
        given = numpy.asarray(pairs, dtype=None if by_index else object)
        if given.size == 0:
            given = numpy.zeros((0, 2), numpy.int64)
        if not by_index and given.ndim > 2 and not hasattr(pairs, "shape"):
            # The vertices of a grid are tuples, which NumPy has taken for a third axis.
            given = numpy.array([[name_of(end) for end in pair] for pair in cast(Any, pairs)], dtype=object)
        if given.ndim != 2 or given.shape[1] != 2:
            raise ValueError(f"the pairs must be rows of two vertices, not an array of shape {given.shape}")
        if by_index and given.dtype.kind not in "iu":
            raise ValueError(f"indices must be integers, not {given.dtype}")
        vertices = numpy.ascontiguousarray(given if by_index else self.indices(given.flat), numpy.int64).reshape(-1, 2)
        if exact:
            return numpy.array([self._core.distance(a, b) for a, b in vertices.tolist()], dtype=object)
        result = numpy.empty(len(vertices))
        self._core.fill_distances(vertices, result)
        return result

    def nearest(self, name: Hashable, count: int = 10) -> list[tuple[str, Fraction]]:
        """The nearest other leaves of a tree, or named vertices of a graph, each with its distance."""
        vertex = self.indices([name])[0]
        others = self._core.nearest(vertex, whole("count", count))
        return [(self.names[other], self._core.distance(vertex, other)) for other in others]

    def save(self, path: PathLike) -> None:
        """Writes the file that the command line and `load` open, whole or not at all."""
        self._core.save(file_name(path))

    def svg(self, near: Hashable | None = None) -> str:
        """A picture of all of it, or of the 20 vertices nearest to one."""
        if near is None:
            return cast(str, self._core.svg([]))
        vertex = int(self.indices([near])[0])
        return cast(str, self._core.svg([vertex, *self._core.nearest(vertex, 20)]))

    def _repr_svg_(self) -> str | None:
        if len(self) * self.dimension <= _MOST_DRAWN:
            return self.svg()
        first = next(filter(None, self.names), None)
        return None if first is None else self.svg(first)

    def __len__(self) -> int:
        return cast(int, self._core.size())

    def __contains__(self, name: Hashable) -> bool:
        try:
            self.indices([name])
        except ValueError:
            return False
        return True

    def __repr__(self) -> str:
        return f"<Embedding of {len(self)} vertices in dimension {self.dimension} over {self.field.name}>"

    def __deepcopy__(self, memo: object) -> Embedding:
        return self

    def __getstate__(self) -> tuple[Any, ...]:
        return to_bytes(self._core), self.distortion, self.reading, self.notes

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._core, self.reading, _ = from_bytes(_core.open_embedding, state[0])
        self.distortion = state[1]
        self.reading = state[2] if len(state) > 2 else self.reading
        self.notes = state[3] if len(state) > 3 else ()


def load(path: PathLike) -> Embedding:
    """Opens an embedding that `Embedding.save` or the command line wrote. It also takes a tree file."""
    core, reading, notes = _core.open_embedding(file_name(path))
    return Embedding(core, None, reading, notes)


def is_path(source: Any) -> bool:
    """Text is a path unless it has several lines, or ends as Newick does."""
    return isinstance(source, os.PathLike) or (
        isinstance(source, str) and "\n" not in source and not source.rstrip().endswith(";")
        and (os.path.exists(source) or not source.lstrip().startswith("(")))


def _listed(given: str | Sequence[str | int]) -> list[str]:
    return [name_of(item) for item in (given.split(",") if isinstance(given, str) else given)]


def embed(source: Any, *, dimension: int | None = None, names: Sequence[Hashable] | None = None,
          weight: str | None = "weight", field: str | Field | None = None, scale: Element | float = 1,
          rooted: bool = False, tree: int | None = None, zero_negative: bool = False, tolerance: Element | float = 0,
          edge_columns: str | Sequence[str | int] = (), unweighted: bool = False, closure: bool = False,
          bipartite: bool = False, relations: str | Sequence[str] = (), ranks: str | Sequence[str | int] = (),
          first_parent: bool = False, join_roots: bool = False, missing_length: Element | float | None = None,
          header: bool | None = None, matrix: str | None = None, case: str | None = None, encoding: str | None = None,
          time_limit: float | None = None, seed: int = 1, threads: int = 1) -> Embedding:
    """Embeds a tree exactly, or fits any graph or distance matrix in `dimension` trees.

    `source` is one of:

    - a path, or the text of a file such as Newick.
    - a NetworkX graph, whose edges have their lengths under the key `weight`, or have no data.
    - a DataFrame, which is read as its CSV file would be: edges, parents, lineages or a matrix. `weight` can name its
      column of lengths.
    - a distance matrix: a square array or list of rows. `names` names its points.
    - an edge list: rows of two vertices and perhaps a length, or a dict from pairs to lengths.

    A tree comes out exact in one dimension. For any other graph the dimension is chosen, unless it is given. Edges have
    no direction, and of several between two vertices the shortest counts. `weight=None` is `unweighted=True`, but for
    files. A float is taken as the decimal that Python prints. The other options are those of `polydisc embed`, so
    columns count from 1; `rooted` and `tree` are for files. A source that could mean two things raises ValueError.
    """
    if matrix not in (None, "distances", "adjacency"):
        raise ValueError(f"matrix must be 'distances', 'adjacency' or None, not {matrix!r}")
    return _embed(source, dimension, names, weight, _listed(edge_columns), run_options(seed, threads, time_limit) | {
        "scale": scale, "rooted": bool(rooted), "field": None if field is None else to_field(field)._field,
        "tree": 0 if tree is None else whole("tree", tree, 1), "zero_negative": bool(zero_negative),
        "tolerance": tolerance, "unweighted": bool(unweighted), "closure": bool(closure), "bipartite": bool(bipartite),
        "relations": _listed(relations), "ranks": _listed(ranks), "first_parent": bool(first_parent),
        "join_roots": bool(join_roots), "missing_length": missing_length, "case": case,
        "header": None if header is None else bool(header), "encoding": text("encoding", encoding or ""),
        "adjacency": None if matrix is None else matrix == "adjacency", "most_spanning": 0})


def hierarchy_of(source: Any, seed: int, fit_graphs: bool = False) -> Any:
    """The library's embedding for an estimator. A graph with cycles becomes its spanning trees, or else is fitted."""
    if isinstance(source, Embedding):
        return source._core
    if is_path(source):
        return _core.open_embedding(file_name(source), run_options(seed, 1)["seed"], not fit_graphs)[0]
    return _embed(source, None, None, "weight", [], run_options(seed, 1) | {
        "scale": 1, "rooted": False, "field": None, "tree": 0, "zero_negative": False, "tolerance": 0,
        "unweighted": False, "closure": False, "bipartite": False, "relations": [], "ranks": [], "first_parent": False,
        "join_roots": False, "missing_length": None, "case": None, "header": None, "encoding": "", "adjacency": None,
        "most_spanning": 1 if fit_graphs else 64})._core


def _embed(source: Any, dimension: int | None, names: Sequence[Hashable] | None, weight: str | None,
           columns: list[str], options: dict[str, Any]) -> Embedding:
    is_file = is_path(source) or isinstance(source, (str, bytes))
    if weight is not None:
        text("weight", weight)
    if has_header(source):
        # The index goes before the frame's own columns.
        headers = [name_of(name) for name in source.columns]
        columns, options["ranks"] = (
            [str(int(name) + source.index.nlevels) if name.isdigit() and name not in headers else name
             for name in listed] for listed in (columns, options["ranks"]))
        if weight is not None and weight != "weight" and len(columns) < 3:
            columns = [*(columns or ["", ""]), weight]
    unweighted = options["unweighted"] or (weight is None and not is_file)
    options |= {"dimension": whole_or_none("dimension", dimension), "edge_columns": columns, "unweighted": unweighted}
    lengths = Lengths(None if unweighted else weight, options["missing_length"])
    if is_path(source):
        found = _core.embed_file(file_name(source), b"", options)
    elif isinstance(source, str):
        found = _core.embed_file(b"", source.encode(), options | {"encoding": ""})
    elif is_file:
        found = _core.embed_file(b"", source, options)
    elif hasattr(source, "toarray"):
        raise ValueError("cannot embed a sparse matrix: if it holds edges, pass networkx.from_scipy_sparse_array of it")
    elif hasattr(source, "nodes") and hasattr(source, "edges") and not hasattr(source, "itertuples"):
        if any(options[name] for name in ("closure", "bipartite", "first_parent", "join_roots")):
            found = _core.embed_cells(*cells_of(source.edges(data=True), None, lengths), options)
        else:
            found = _core.embed_graph(*graph_of(source, lengths), options)
    elif isinstance(source, Iterable):
        found = _core.embed_cells(*cells_of(source, names, lengths), options)
    else:
        raise ValueError(f"cannot embed a {type(source).__name__}: give a path, text, a graph, edges or a matrix")
    return Embedding(found[0], (found[1], found[2]), found[3], found[4])
