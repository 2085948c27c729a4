"""Classifies the vertices of graphs beside label propagation: compare_classes.py POLYDISC GRAPH...

For each GRAPH there is GRAPH.edges, with two numbers on a line, and GRAPH.labels, with the columns vertex, class and
split. The splits are drawn as in Chami et al. (2019). It needs the Python package.
"""

from __future__ import annotations

import csv
import functools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import scipy.sparse
from numpy.typing import NDArray

Vertices = NDArray[numpy.int64]
SPLITS = 10
STEPS = 50  # Of label propagation.


def split(rows: list[dict[str, str]], labels: Vertices, is_tree: bool, seed: int) -> tuple[Vertices, Vertices]:
    """The vertices to train and to test on."""
    draw = numpy.random.default_rng(seed)
    order = draw.permutation(numpy.flatnonzero(labels >= 0))
    if is_tree:  # As many of each of two classes are tested.
        rare, common = sorted((order[labels[order] == c] for c in (0, 1)), key=len)
        tested, unused = len(rare) * 6 // 10, len(rare) * 7 // 10
        return numpy.r_[rare[unused:], common[unused:]], numpy.r_[rare[:tested], common[:tested]]
    if not rows[0]["split"]:
        return order[:len(order) * 70 // 100], order[len(order) * 85 // 100:]
    # The published split comes first. The others have as many rows of each class.
    train = numpy.array([int(row["vertex"]) for row in rows if row["split"] == "train"])
    if seed > 0:
        train = numpy.concatenate([order[labels[order] == c][:n] for c, n in enumerate(numpy.bincount(labels[train]))])
    return train, numpy.setdiff1d(order, train)


def propagate(edges: Vertices, train: Vertices, known: Vertices, test: Vertices, balanced: bool,
              alpha: float) -> Vertices:
    """The spreading of Zhou et al. (2004), or with alpha = 1 the harmonic function of Zhu et al. (2003)."""
    size = edges.max() + 1
    graph = scipy.sparse.csr_matrix((numpy.ones(len(edges)), edges.T), (size, size))
    graph += graph.T
    inverse = 1 / numpy.maximum(1, numpy.ravel(graph.sum(1)))
    root = scipy.sparse.diags(inverse**0.5)
    step = scipy.sparse.diags(inverse) @ graph if alpha == 1 else alpha * root @ graph @ root
    start = numpy.zeros((size, known.max() + 1))
    start[train, known] = 1 / numpy.bincount(known)[known] if balanced else 1
    scores = start
    for _ in range(STEPS):
        scores = step @ scores + (1 - alpha) * start
        if alpha == 1:
            scores[train] = start[train]
    return numpy.asarray(scores[test].argmax(1))


def ours(edges: Vertices, train: Vertices, known: Vertices, test: Vertices, balanced: bool) -> Vertices:
    import polydisc

    classifier = polydisc.HierarchyClassifier(edges, class_weight="balanced" if balanced else None)
    return numpy.asarray(classifier.fit(train[:, None], known).predict(test[:, None]))


def by_command(binary: str, graph: str, edges: Vertices, train: Vertices, known: Vertices, test: Vertices,
               balanced: bool) -> Vertices:
    with tempfile.TemporaryDirectory() as folder:
        numpy.savetxt(f"{folder}/train.csv", numpy.c_[train, known], "%d", ",", header="v,class", comments="")
        numpy.savetxt(f"{folder}/test.csv", test, "%d", header="v", comments="")
        run = functools.partial(subprocess.run, cwd=folder, check=True, capture_output=True, text=True)
        run([binary, "classify", "train.csv", "--target", "class", "--hierarchy", f"v={graph}.edges", "-o", "m.json",
             "--threads", "1", *["--balanced"] * balanced])
        lines = run([binary, "predict", "m.json", "test.csv"]).stdout.splitlines()
    return numpy.array([int(row["prediction"]) for row in csv.DictReader(lines)])


def compare(binary: str, graph: str) -> None:
    edges = numpy.loadtxt(f"{graph}.edges", dtype=numpy.int64)
    rows = list(csv.DictReader(Path(f"{graph}.labels").read_text().splitlines()))
    labels = numpy.full(edges.max() + 1, -1)
    labels[[int(row["vertex"]) for row in rows]] = numpy.unique([row["class"] for row in rows], return_inverse=True)[1]
    is_tree = bool(len(edges) == edges.max())
    methods: dict[str, Callable[..., Any]] = {
        "HierarchyClassifier": ours, "classify and predict": functools.partial(by_command, binary, graph),
        **{f"propagation, alpha {alpha}": functools.partial(propagate, alpha=alpha)
           for alpha in (0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1)}}
    for name, method in methods.items():
        scores, times = [], []
        for seed in range(SPLITS):
            train, test = split(rows, labels, is_tree, seed)
            start = time.perf_counter()
            right = method(edges, train, labels[train], test, is_tree) == labels[test]
            times.append(time.perf_counter() - start)
            found = 2 * right[:len(test) // 2].sum()  # In a tree, the rare class is tested first.
            scores.append(100 * (found / (found + (~right).sum()) if is_tree else right.mean()))
        print(f"{Path(graph).name}, {name}: {'F1' if is_tree else 'accuracy'} {statistics.mean(scores):.1f} "
              f"± {statistics.stdev(scores):.1f}, {1000 * statistics.median(times):.1f} ms")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for path in sys.argv[2:]:
        compare(str(Path(sys.argv[1]).resolve()), str(Path(path).resolve()))
