"""Graphs, edge lists and matrices in Python, as the names and lengths that the library takes."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy

from ._cells import is_missing, name_of, warn

# The names of the vertices, and for each edge the indices of its ends and its length.
Graph = tuple[list[str], list[tuple[int, int, Any]]]

# The share of a matrix's entries that floating point may have changed.
_NOISE = 1e-9


def is_matrix(source: Any) -> bool:
    """Whether it is a square of numbers. So are two edges, or three with lengths, but a matrix has a diagonal of 0."""
    if isinstance(source, (list, tuple)):
        if not all(isinstance(row, (list, tuple, numpy.ndarray)) and len(row) == len(source) for row in source):
            return False
    elif len(shape := list(getattr(source, "shape", []))) != 2 or shape[0] != shape[1]:
        return False
    try:
        square = numpy.array(source, dtype=float)
    except (TypeError, ValueError):
        return False
    if len(square) > 3 or len(square) == 0:
        return len(square) > 0
    if hasattr(source, "columns") and set(source.index) == set(source.columns) != set(range(len(square))):
        return True
    symmetric = numpy.allclose(square, square.T, rtol=_NOISE, atol=0)
    if symmetric and (square[:, :2] % 1 != 0).any():
        return True  # These could not be the numbers of vertices.
    zero_diagonal = (abs(square.diagonal()) <= _NOISE * abs(square).max()).all()
    return bool(zero_diagonal and (symmetric or hasattr(source, "shape")))


def read_matrix(source: Any, names: Iterable[Hashable] | None) -> tuple[list[str], list[Any]]:
    """The names, and the entries below the diagonal."""
    if hasattr(source, "columns"):
        if set(source.index) == set(source.columns):
            source = source.loc[source.columns]
        if names is None:
            names = source.index if list(source.columns) == list(range(len(source))) else source.columns
    matrix = numpy.asarray(source, dtype=None if hasattr(source, "shape") else object)
    listed = [name_of(name) for name in (range(len(matrix)) if names is None else names)]
    if matrix.shape != (len(listed), len(listed)):
        raise ValueError(f"a matrix for {len(listed)} names must be square, and this has the shape {matrix.shape}")
    rounded = matrix.astype(float)
    wrong = ~numpy.isclose(rounded, rounded.T, rtol=_NOISE, atol=0)
    wrong |= numpy.diag(abs(rounded.diagonal()) > _NOISE * abs(rounded).max(initial=0))
    if wrong.any():
        i, j = numpy.argwhere(wrong)[0]
        raise ValueError(f"the distance from '{listed[i]}' to '{listed[j]}' is {matrix[i, j]}, but a matrix must be "
                         "symmetric, with 0 on its diagonal and no value missing")
    return listed, list(matrix[numpy.tril_indices(len(listed), -1)])


def _rows_of_frame(frame: Any, weight: str | None) -> Iterable[Any]:
    headers = list(frame.columns)
    if not all(isinstance(header, str) for header in headers):
        return list(frame.itertuples(index=False))
    place = {header.lower(): j for j, header in enumerate(headers)}
    keys = ("weight", "length", "distance") if weight == "weight" else () if weight is None else (weight.lower(),)
    length = [place[key] for key in keys if key in place][:1]
    if len(keys) == 1 and not length:
        raise ValueError(f"there is no column '{weight}' for the lengths; the frame has {headers}")
    pairs = (("source", "target"), ("from", "to"), ("child", "parent"))
    ends = next(([place[a], place[b]] for a, b in pairs if a in place and b in place),
                [j for j in range(len(headers)) if j not in length][:2])
    if len(ends) < 2:
        raise ValueError(f"an edge list needs two columns of vertices; the frame has {headers}")
    if len(ends + length) < len(headers) and weight is not None:
        warn(f"the edges were read from the columns {[headers[j] for j in ends + length]}, and the others were "
             "ignored. `weight` names a column of lengths. For a table of lineages, pass frame.to_csv(index=False)")
    return list(frame.iloc[:, ends + length].itertuples(index=False))


def _rows_of_mapping(edges: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    for ends, length in edges.items():
        # The third item of a multigraph's edge is its key, and no length.
        if not isinstance(ends, tuple) or len(ends) not in ((2, 3) if isinstance(length, Mapping) else (2,)):
            raise ValueError(f"a dict of edges maps two vertices to a length, but this has the key {ends!r}")
        yield ends[0], ends[1], length


def read_graph(source: Any, weight: str | None) -> Graph:
    """From a NetworkX graph, a frame, a dict of edges or any rows."""
    index: dict[Hashable, int] = {}
    if hasattr(source, "nodes") and hasattr(source, "edges"):
        index = {vertex: i for i, vertex in enumerate(source.nodes)}
        source = source.edges(data=True)
    elif hasattr(source, "itertuples"):
        source = _rows_of_frame(source, weight)
    elif isinstance(source, Mapping):
        source = _rows_of_mapping(source)
    edges = []
    keys: set[str] = set()
    for row in source:
        if isinstance(row, str) or not isinstance(row, Iterable) or len(cells := tuple(row)) not in (2, 3):
            hint = ". A condensed matrix needs SciPy's squareform" if isinstance(row, numbers.Real) else ""
            raise ValueError(f"an edge is two vertices and perhaps a length, not {row!r}{hint}")
        if not all(isinstance(end, Hashable) for end in cells[:2]):
            raise ValueError(f"a vertex cannot be a list or an array, as in {row!r}")
        # A root has a row with no parent.
        ends = [index.setdefault(end, len(index)) for end in cells[:2] if not is_missing(end)]
        length = cells[2] if len(cells) == 3 and weight is not None else None
        if isinstance(length, Mapping):
            keys.update(map(str, length))
            length = length.get(weight)
        if len(ends) == 2:
            edges.append((ends[0], ends[1], length))
    _report_missing_lengths(sum(length is None for _, _, length in edges), len(edges), weight, keys)
    return [name_of(vertex) for vertex in index], [(a, b, 1 if length is None else length) for a, b, length in edges]


def _report_missing_lengths(missing: int, edges: int, weight: str | None, keys: set[str]) -> None:
    if 0 < missing < edges:
        warn(f"{missing} of the {edges} edges have no length, so each of them has length 1")
    elif missing and weight not in ("weight", None):
        raise ValueError(f"no edge has the key '{weight}'; they have {sorted(keys)}")
    elif missing and keys:
        warn(f"no edge has the key 'weight', so each has length 1. `weight` can name one of {sorted(keys)}")
