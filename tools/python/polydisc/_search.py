"""Objectives, minima, roots and means. docs/reference.md has the notation and the methods."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, cast

from . import _core
from ._geometry import Coordinates, Disc, Element, Field, Polydisc, Real, cell, coordinates, to_field
from ._options import run_options, text, whole, whole_or_none


@dataclasses.dataclass(frozen=True)
class Minimum:
    """What `minimize` found. Printing it gives the command line's report.

    `loss` is the objective's value at `minimizer`. No point of `region`, or of all K^n if that is None, has a loss
    below `lower_bound`. `status` is "optimal", "within_tolerance", "budget_exhausted", or "heuristic" with no bound.
    It is "optimal_in_region" if all of K^n was asked for, and the proof closed only on `region`.
    `attained` says that some point is proven to reach the bound, perhaps one whose digits never end.
    `points_only` says that a disc may be below the bound, since the objective rewards some large |f|.
    """

    variables: tuple[str, ...]
    minimizer: Polydisc
    loss: Real
    lower_bound: Real | None
    status: str
    region: Polydisc | None
    method: str
    evaluations: int
    stopped_by: str
    why_no_proof: str
    report: str = dataclasses.field(repr=False)
    attained: bool = False
    points_only: bool = False

    @property
    def point(self) -> dict[str, Element]:
        """The centre of the minimiser, by variable."""
        return dict(zip(self.variables, self.minimizer.center))

    def __str__(self) -> str:
        return self.report.rstrip()


@dataclasses.dataclass(frozen=True)
class Root:
    """A disc that holds `multiplicity` roots. `in_field` is False if the digits cannot show that they lie in K."""

    disc: Disc
    multiplicity: int
    in_field: bool


@dataclasses.dataclass(frozen=True)
class Mean:
    """A Frechet mean, and the weighted sum of the powers of the distances to it."""

    mean: Polydisc
    loss: Real


def search_options(method: str = "auto", start: str | None = None, precision: int = 20, steps: int | None = None,
                   degree: int = 1, simulations: int | None = None, node_limit: int | None = None) -> dict[str, Any]:
    return {"method": text("the method", method), "start": start, "precision": whole("precision", precision),
            "steps": whole_or_none("steps", steps), "degree": whole("degree", degree),
            "simulations": whole_or_none("simulations", simulations),
            "node_limit": whole_or_none("node_limit", node_limit, 0, 2**63 - 1)}


def variable_names(variables: Sequence[str] | None) -> list[str]:
    listed = variables.split(",") if isinstance(variables, str) else variables or []
    return [text("a variable", name).strip() for name in listed]


def evaluate(objective: str, field: str | Field, at: Coordinates | Mapping[str, Disc | Element], *,
             variables: Sequence[str] | None = None) -> Real:
    """The value of an objective, such as "|x^2 - 1| + 3*|y|", on a polydisc. One disc stands for every coordinate.

    `at` may also be a dict from variables to values, such as `Minimum.point`.
    """
    if isinstance(at, Mapping) and variables is None:
        variables, at = list(at), list(at.values())
    own = to_field(field)
    where = str(Polydisc(own, at))
    return cast(Real, _core.evaluate(own._field, text("the objective", objective), variable_names(variables), where))


def minimize(objective: str, field: str | Field, *, variables: Sequence[str] | None = None, method: str = "auto",
             start: Coordinates | None = None, precision: int = 20, steps: int | None = None, degree: int = 1,
             simulations: int | None = None, time_limit: float | None = None, node_limit: int | None = None,
             seed: int = 1, threads: int = 1) -> Minimum:
    """Minimises an objective, with a proven lower bound if its form shows that it cannot fall when an |f| rises.

    The options mean what they do in `polydisc minimize`. By default "auto" and "certified" stop after 20 seconds, and
    any other method has no time limit. 0 threads is one for each core.
    """
    own = to_field(field)
    region = None if start is None else str(Polydisc(own, start))
    options = search_options(method, region, precision, steps, degree, simulations, node_limit)
    found = _core.minimize(own._field, text("the objective", objective), variable_names(variables),
                           options | run_options(seed, threads, time_limit))
    for key in ("minimizer", "region"):
        found[key] = None if found[key] is None else Polydisc(own, found[key])
    return Minimum(**found)


def roots(polynomial: str, field: str | Field, *, precision: int = 20) -> list[Root]:
    """Every root in K of a polynomial or an equation in one variable, in disjoint discs.

    A disc has `precision` digits, or more to keep it apart from another. A root that is recognised exactly is a point.
    Coefficients such as 1 + O(5^6) give discs that hold for every choice of them, and are as small as they allow.
    """
    own = to_field(field)
    found = _core.roots(own._field, text("the polynomial", polynomial), whole("precision", precision))
    return [Root(Disc(own, disc), multiplicity, in_field) for disc, multiplicity, in_field in found]


def mean(points: Iterable[Coordinates], field: str | Field, *, power: Element | float = 2,
         weights: Iterable[Element | float] | None = None) -> Mean:
    """The exact Frechet mean of points of K^n, or of polydiscs under the hyperbolic metric.

    Each item is a row of coordinates, or one element or disc. The power 1 gives a median; discs take only 1 or 2.
    """
    own = to_field(field)
    if isinstance(points, (str, Mapping)) or not isinstance(points, (Iterable, Sized)):
        raise ValueError(f"the points must be a list, not a {type(points).__name__}")
    items: Any = points
    if hasattr(items, "to_numpy"):
        items = items.astype(object).to_numpy()
    rows = [[cell(own, x) for x in coordinates(item)] for item in items]
    listed = [] if weights is None else coordinates(weights)
    if weights is not None and len(listed) != len(rows):
        raise ValueError(f"there are {len(listed)} weights for {len(rows)} points")
    discs, loss = _core.mean(own._field, rows, power, listed)
    return Mean(Polydisc(own, discs), loss)
