"""Embeds graphs in trees and in real vectors: compare_vectors.py POLYDISC EDGES... [--plot FILE.svg]

Each file is a connected graph: two vertex names on each line, and edges of length 1. The vectors are
fitted here to the loss that is reported, the mean distortion of all pairs, by Adam from a start by
classical scaling. A short trial picks each fit's step size, and the hyperbolic fit learns its curvature.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy
from matplotlib import pyplot, ticker
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import shortest_path

Array = NDArray[Any]

# From the slope of the loss in each distance to its slopes in the sources, in all points, and in the scale.
Backward = Callable[[Array], tuple[Array, Array, float]]

# The distances from some sources to all points, at a scale that only hyperbolic space needs.
Space = Callable[[Array, Array, float], tuple[Array, Backward]]

SOURCES_IN_STEP = 32
STEPS = 2500
TRIAL_STEPS = 200
RATES = (0.03, 0.1, 0.3)


def euclidean(a: Array, b: Array, _: float) -> tuple[Array, Backward]:
    distances = numpy.sqrt(numpy.maximum((a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T, 1e-8))

    def backward(slopes: Array) -> tuple[Array, Array, float]:
        pulls = slopes / distances
        return pulls.sum(1)[:, None] * a - pulls @ b, pulls.sum(0)[:, None] * b - pulls.T @ a, 0.0

    return distances, backward


def hyperbolic(a: Array, b: Array, scale: float) -> tuple[Array, Backward]:
    """A point is a direction and a distance from the origin, which keeps steps of one size everywhere."""

    def lift(x: Array) -> tuple[Array, Array, Array]:
        radii = numpy.sqrt((x.astype(numpy.float64) ** 2).sum(1, keepdims=True) + 1e-18)
        angles = radii / scale
        return angles, x / radii, numpy.hstack([numpy.cosh(angles), numpy.sinh(angles) * x / radii])

    (ra, ua, la), (rb, ub, lb) = lift(a), lift(b)
    signs = numpy.array([1.0] + [-1.0] * a.shape[1])
    products = numpy.maximum((la * signs) @ lb.T, 1 + 1e-12)
    roots = numpy.sqrt(products * products - 1)
    angles = numpy.log(products + roots)

    def backward(slopes: Array) -> tuple[Array, Array, float]:
        def lower(pull: Array, r: Array, u: Array) -> tuple[Array, float]:
            along = (pull[:, 1:] * u).sum(1, keepdims=True)
            outwards = pull[:, :1] * numpy.sinh(r) + along * numpy.cosh(r)
            return outwards * u + (pull[:, 1:] - along * u) * numpy.sinh(r) / r, float((outwards * r).sum())

        pulls = slopes / roots
        (to_a, from_a), (to_b, from_b) = lower(pulls @ lb * signs, ra, ua), lower(pulls.T @ la * signs, rb, ub)
        return to_a, to_b, scale * (float((slopes * angles).sum()) - from_a - from_b)

    return scale * angles, backward


def taxicab(a: Array, b: Array, _: float) -> tuple[Array, Backward]:
    gaps = a.T[:, :, None] - numpy.ascontiguousarray(b.T)[:, None, :]
    return numpy.abs(gaps).sum(0), lambda slopes: along_axes(numpy.copysign(numpy.float32(1), gaps) * slopes)


def maximum(a: Array, b: Array, _: float) -> tuple[Array, Backward]:
    gaps = a.T[:, :, None] - numpy.ascontiguousarray(b.T)[:, None, :]
    sizes = numpy.abs(gaps)
    distances = sizes.max(0)
    return distances, lambda slopes: along_axes(gaps * (sizes == distances) * (slopes / (distances + 1e-9)))


def along_axes(pulls: Array) -> tuple[Array, Array, float]:
    return pulls.sum(2).T, -pulls.sum(1).T, 0.0


SPACES: dict[str, Space] = {"Euclidean": euclidean, "hyperbolic": hyperbolic, "l1": taxicab, "l-inf": maximum}


@dataclass
class Result:
    distances: Array
    seconds: float
    bytes_per_vertex: float


def read_graph(path: Path) -> tuple[list[str], Array]:
    numbers: dict[str, int] = {}
    edges = [[numbers.setdefault(name, len(numbers)) for name in line.split()[:2]]
             for line in path.read_text().splitlines() if line.strip() and line[0] not in "#%"]
    matrix = coo_matrix((numpy.ones(len(edges)), tuple(zip(*edges))), shape=(len(numbers), len(numbers)))
    truth: Array = shortest_path(matrix, directed=False, unweighted=True).astype(numpy.float32)
    if not numpy.isfinite(truth).all():
        raise SystemExit(f"{path}: the graph is in several pieces")
    return list(numbers), truth


def distortion(distances: Array, truth: Array) -> float:
    return float(numpy.abs(distances[truth > 0] / truth[truth > 0] - 1).mean())


def mean_average_precision(distances: Array, truth: Array) -> float:
    """For each edge from a vertex: the share of neighbours among the vertices that are at most as far."""
    means = []
    for v in range(len(truth)):
        others = numpy.sort(numpy.delete(distances[v], v))
        near = numpy.sort(distances[v][truth[v] == 1]) + 1e-6
        means.append((numpy.searchsorted(near, near, "right") / numpy.searchsorted(others, near, "right")).mean())
    return float(numpy.mean(means))


def classical_scaling(truth: Array) -> Array:
    squares = truth.astype(numpy.float64) ** 2
    values, vectors = numpy.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    axes: Array = (vectors * numpy.sqrt(numpy.abs(values)))[:, ::-1].astype(numpy.float32)
    return axes


def all_distances(space: Space, points: Array, scale: float) -> Array:
    return numpy.vstack([space(points[i:i + 64], points, scale)[0] for i in range(0, len(points), 64)])


def descend(space: Space, start: Array, truth: Array, rate: float, steps: int) -> tuple[Array, float]:
    draw = numpy.random.default_rng(1)
    points = start + draw.normal(0, 0.05, start.shape).astype(numpy.float32)
    log_scale = math.log(float(truth.mean()) / 3)
    weights = 1 / numpy.where(truth > 0, truth, numpy.inf).astype(numpy.float32)
    momentum, square = numpy.zeros(points.size + 1), numpy.zeros(points.size + 1)
    for step in range(steps):
        sources = draw.choice(len(points), min(SOURCES_IN_STEP, len(points)), replace=False)
        distances, backward = space(points[sources], points, math.exp(log_scale))
        left = 1 - step / steps
        # The corner of the loss is rounded off, less and less.
        slopes = numpy.clip((distances - truth[sources]) / (left + 0.01), -1, 1) * weights[sources]
        to_sources, to_all, to_scale = backward(slopes)
        # A source has a whole row of pairs, and would otherwise swamp its own mean square.
        to_all[sources] += to_sources * (len(sources) / len(points))
        slope = numpy.append(to_all.ravel(), to_scale)
        momentum += 0.1 * (slope - momentum)
        square += (slope * slope - square) / min(step + 1, 100)
        move = rate * left * momentum / numpy.sqrt(square + 1e-20)
        points = points - move[:-1].reshape(points.shape).astype(numpy.float32)
        # Past a radius of about 16 times the scale, doubles cannot tell neighbours apart.
        log_scale = max(log_scale - 0.05 * move[-1], math.log(float(numpy.linalg.norm(points, axis=1).max()) / 16))
    return points, math.exp(log_scale)


def fit_vectors(space: Space, axes: Array, truth: Array, dimension: int) -> Result:
    """The time is that of the last fit alone. Coordinates take 2 bytes if that costs under a twentieth."""

    def loss(points: Array, scale: float) -> float:
        return distortion(space(points[::10], points, scale)[0], truth[::10])

    start = axes[:, :dimension]
    start = (start * (truth[::10].mean() / space(start[::10], start, 1e3)[0].mean())).astype(numpy.float32)
    rate = min(RATES, key=lambda rate: loss(*descend(space, start, truth, rate, TRIAL_STEPS)))
    began = time.perf_counter()
    points, scale = descend(space, start, truth, rate, STEPS)
    seconds = time.perf_counter() - began
    short = points.astype(numpy.float16).astype(numpy.float32)
    if loss(short, scale) <= 1.05 * loss(points, scale):
        return Result(all_distances(space, short, scale), seconds, 2 * dimension)
    return Result(all_distances(space, points, scale), seconds, 4 * dimension)


def tree_distances(coordinate: dict[str, Any]) -> tuple[Array, float]:
    """Between the vertices; and the bits for each disc's parent and length, and for each vertex's disc."""
    parents, nodes = coordinate["discs"]["parent"], numpy.array(coordinate["vertices"]["disc"])
    radii = [Fraction(radius) for radius in coordinate["discs"]["radius"]]
    lengths = [radius - radii[max(parent, 0)] for radius, parent in zip(radii, parents)]
    between = numpy.zeros((len(parents), len(parents)), numpy.float32)
    for i in range(1, len(parents)):
        between[i, :i] = between[:i, i] = between[parents[i], :i] + float(lengths[i])
    steps = max(lengths) * math.lcm(*(length.denominator for length in lengths))
    bits = len(parents) * int(steps).bit_length() + (len(parents) + len(nodes)) * len(parents).bit_length()
    return between[numpy.ix_(nodes, nodes)], bits


def fit_trees(polydisc: str, path: Path, names: list[str], dimension: int) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        saved = Path(scratch) / "embedding.json"
        began = time.perf_counter()
        subprocess.run([polydisc, "embed", path, "--unweighted", "--dimension", str(dimension), "--threads", "1",
                        "-o", saved], check=True, capture_output=True)
        seconds = time.perf_counter() - began
        embedding = json.loads(saved.read_text())
    place = {name: i for i, name in enumerate(embedding["vertices"]["name"])}
    order = [place[name] for name in names]
    each, bits = zip(*map(tree_distances, embedding["coordinates"]))
    return Result(numpy.max(each, axis=0)[numpy.ix_(order, order)], seconds, sum(bits) / 8 / len(names))


def plot(figures: dict[str, dict[str, list[tuple[int, float, float]]]], path: Path) -> None:
    """`figures` has the dimension, the bytes and the distortion of each fit, by graph and by space."""
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "polydisc", "font.size": 9})
    figure, panels = pyplot.subplots(2, len(figures), figsize=(9, 5.6), squeeze=False, layout="constrained")
    for column, (graph, spaces) in enumerate(figures.items()):
        for row, axis in enumerate(["dimensions", "bytes a vertex"]):
            panel = panels[row][column]
            for kind, fits in spaces.items():
                panel.loglog([fit[row] for fit in fits], [100 * fit[2] for fit in fits], marker="o", markersize=3,
                             label=kind, **({"color": "black", "linewidth": 2} if kind == "trees" else {}))
            panel.set(title="" if row else graph, xlabel=axis, ylabel="" if column else "mean distortion, %")
            for scale in (panel.xaxis, panel.yaxis):
                scale.set(major_locator=ticker.LogLocator(subs=(1, 2, 5)), minor_locator=ticker.NullLocator(),
                          major_formatter=ticker.FormatStrFormatter("%g"))
    panels[0][-1].legend(frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polydisc")
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--dimensions", default="1,2,5,10,20")
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    figures: dict[str, dict[str, list[tuple[int, float, float]]]] = {}
    print("| Graph | Space | Dimension | Distortion | MAP | Seconds | Bytes a vertex |\n" + "| --- " * 7 + "|")
    for path in arguments.graphs:
        names, truth = read_graph(path)
        axes = classical_scaling(truth)
        for dimension in map(int, arguments.dimensions.split(",")):
            for kind in ["trees", *SPACES]:
                result = (fit_trees(arguments.polydisc, path, names, dimension) if kind == "trees"
                          else fit_vectors(SPACES[kind], axes, truth, dimension))
                error = distortion(result.distances, truth)
                fits = figures.setdefault(path.stem, {}).setdefault(kind, [])
                fits.append((dimension, result.bytes_per_vertex, error))
                print(f"| {path.stem} | {kind} | {dimension} | {error:.2%} "
                      f"| {mean_average_precision(result.distances, truth):.2f} | {result.seconds:.1f} "
                      f"| {result.bytes_per_vertex:.0f} |", flush=True)
    if arguments.plot:
        plot(figures, arguments.plot)


if __name__ == "__main__":
    main()
