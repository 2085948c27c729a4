"""Frames, arrays and rows as tables of text. The library reads those by the rules for their files."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy

from ._cells import cell_of, name_of

# A header, which is empty if there is none, and the rows.
Cells = tuple[list[str], Iterable[list[Any]]]


class Lengths(NamedTuple):
    """The key of an edge's length in its dict of data, or None for no lengths; and the length of one without."""

    key: str | None
    missing: Any


def _texts(row: Any) -> list[str]:
    if isinstance(row, numpy.ndarray) and row.dtype in (numpy.float64, numpy.int64):
        return ["" if cell == "nan" else cell for cell in map(str, row.tolist())]
    return [cell_of(value) for value in row]


def _of_matrix(source: Any, names: list[str]) -> Cells:
    if hasattr(source, "columns") and set(source.index) == set(source.columns):
        source = source.loc[source.columns]
    matrix = numpy.asarray(source, dtype=None if hasattr(source, "shape") else object)
    if matrix.shape != (len(names), len(names)):
        raise ValueError(f"a matrix for {len(names)} names must be square, and this has the shape {matrix.shape}")
    return ["", *names], ([name, *_texts(row)] for name, row in zip(names, matrix))


def _of_mapping(edges: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    for ends, length in edges.items():
        # The third item of a multigraph's edge is its key, and no length.
        if not isinstance(ends, tuple) or len(ends) not in ((2, 3) if isinstance(length, Mapping) else (2,)):
            raise ValueError(f"a dict of edges maps two vertices to a length, but this has the key {ends!r}")
        yield ends[0], ends[1], length


def _checked(rows: Iterable[Any]) -> Iterator[tuple[Any, ...]]:
    vertices: dict[str, Hashable] = {}
    for row in rows:
        if isinstance(row, str) or not isinstance(row, Iterable) or len(cells := tuple(row)) not in (2, 3):
            hint = ". A condensed matrix needs SciPy's squareform" if isinstance(row, numbers.Real) else ""
            raise ValueError(f"an edge is two vertices and perhaps a length, not {row!r}{hint}")
        for end in cells[:2]:
            if not isinstance(end, Hashable):
                raise ValueError(f"a vertex cannot be a list or an array, as in {row!r}")
            if (name := cell_of(end).replace("_", " ")) and vertices.setdefault(name, end) != end:
                raise ValueError(f"two vertices have the name '{cell_of(end)}'")
        yield cells


def _with_lengths(edges: list[tuple[Any, ...]], lengths: Lengths) -> list[tuple[Any, ...]]:
    """Takes each length from a dict of data. If no edge has a number there, each has the length 1."""
    key, missing = lengths
    data = [edge[2] for edge in edges if isinstance(edge[-1], Mapping)]
    without = sum(own.get(key) is None for own in data)
    if key is not None and without == len(data):
        keys = sorted({str(name) for own in data for name, value in own.items()
                       if key != "weight" or isinstance(value, numbers.Number)})
        if all(len(edge) == 2 or data for edge in edges) and (key != "weight" or keys and missing is None):
            raise ValueError(f"no edge has the key '{key}'; `weight` can name one of {keys}, or be None for no lengths")
    elif key is not None and without and missing is None:
        raise ValueError(f"{without} of the {len(data)} edges have no '{key}'; missing_length gives them a length, and "
                         "weight=None gives every edge the length 1")
    default = 1 if missing is None or key is None else missing
    return [(*edge[:2], default if edge[2].get(key) is None else edge[2][key]) if isinstance(edge[-1], Mapping)
            else edge for edge in edges]


def has_header(source: Any) -> bool:
    """Whether it is a frame with names. pandas numbers the columns of one that has none, and also its rows."""
    if not hasattr(source, "itertuples"):
        return False
    rows, columns = source.shape
    return list(source.columns) != list(range(columns)) or (rows == columns and list(source.index) != list(range(rows)))


def cells_of(source: Any, names: Iterable[Hashable] | None, lengths: Lengths) -> Cells:
    if names is not None:
        return _of_matrix(source, [name_of(name) for name in names])
    if hasattr(source, "itertuples"):
        columns = [source.iloc[:, j].array for j in range(source.shape[1])]
        if not has_header(source):
            return [], map(_texts, zip(*columns))
        index = [source.index.get_level_values(k).array for k in range(source.index.nlevels)]
        return _texts([*source.index.names, *source.columns]), map(_texts, zip(*index, *columns))
    if isinstance(source, Mapping):
        return ["from", "to", "length"], map(_texts, _with_lengths(list(_checked(_of_mapping(source))), lengths))
    if isinstance(source, numpy.ndarray):
        source = numpy.asarray(source)
        if source.dtype.kind in "iu" and source.shape[1:] in ((2,), (3,)):
            return [], source.tolist()  # The library prints these far sooner.
    rows = list(source)
    is_square = len(rows) > 3 and all(hasattr(row, "__len__") and len(row) == len(rows) for row in rows)
    if not is_square or isinstance(rows[0], str):
        rows = _with_lengths(list(_checked(rows)), lengths)
    return [], map(_texts, rows)


def graph_of(source: Any, lengths: Lengths) -> tuple[list[str], list[tuple[int, int, Any]]]:
    """A NetworkX graph says what its vertices and edges are, so there is nothing to read."""
    index = {vertex: i for i, vertex in enumerate(source.nodes)}
    edges = _with_lengths(list(source.edges(data=True)), lengths)
    return [name_of(vertex) for vertex in index], [(index[a], index[b], length) for a, b, length in edges]
