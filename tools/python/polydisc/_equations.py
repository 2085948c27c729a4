"""Whether equations have a solution. docs/solve.md has the method and its limits."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence

from . import _core
from ._geometry import Coordinates, Field, Polydisc, to_field
from ._options import run_options, text
from ._search import search_options, variable_names


@dataclasses.dataclass(frozen=True)
class Solution:
    """A polydisc that holds a solution. `proof` is "exact_point", "hensel" or "elimination"; `reason` says more."""

    polydisc: Polydisc
    proof: str
    reason: str


@dataclasses.dataclass(frozen=True)
class Solutions:
    """What `solve` proved. Printing it gives the command line's report.

    `soluble` is None if that is undecided. `complete` says that each polydisc holds one solution, and that there is no
    other. `stopped_by` says why either is left open.
    """

    variables: tuple[str, ...]
    soluble: bool | None
    solutions: list[Solution]
    complete: bool
    stopped_by: str
    report: str = dataclasses.field(repr=False)

    def __str__(self) -> str:
        return self.report.rstrip()


@dataclasses.dataclass(frozen=True)
class Places:
    """What `solve_everywhere` proved. There is a solution at every place that is in neither list.

    A place is a prime or "real". `undecided_at` may also hold text such as "primes above 100".
    """

    soluble: bool | None
    insoluble_at: list[int | str]
    undecided_at: list[int | str]
    report: str = dataclasses.field(repr=False)

    def __str__(self) -> str:
        return self.report.rstrip()


def _texts(equations: str | Iterable[str]) -> list[str]:
    listed = equations if isinstance(equations, Iterable) and not isinstance(equations, str) else [equations]
    return [text("an equation", equation) for equation in listed]


def solve(equations: str | Iterable[str], field: str | Field, *, variables: Sequence[str] | None = None,
          projective: bool = False, all: bool = False, start: Coordinates | None = None, precision: int = 20,
          time_limit: float | None = None, node_limit: int | None = None, seed: int = 1, threads: int = 1) -> Solutions:
    """Proves that equations such as "x^2 + y^2 = 3" have a solution in K^n, or that they have none.

    The options mean what they do in `polydisc solve`. With `all` it isolates every solution.
    """
    own = to_field(field)
    region = None if start is None else str(Polydisc(own, start))
    options = search_options(start=region, precision=precision, node_limit=node_limit)
    found = _core.solve(own._field, _texts(equations), variable_names(variables), bool(projective), bool(all),
                        options | run_options(seed, threads, time_limit))
    found["solutions"] = [Solution(Polydisc(own, discs), proof, reason) for discs, proof, reason in found["solutions"]]
    return Solutions(**found)


def solve_everywhere(equations: str | Iterable[str], *, variables: Sequence[str] | None = None,
                     projective: bool = False, time_limit: float | None = None, node_limit: int | None = None,
                     seed: int = 1, threads: int = 1) -> Places:
    """Lists the places where equations with rational coefficients have no solution: primes p for Q_p, and the reals."""
    options = search_options(node_limit=node_limit) | run_options(seed, threads, time_limit)
    found = _core.solve_everywhere(_texts(equations), variable_names(variables), bool(projective), options)
    for key in ("insoluble_at", "undecided_at"):
        found[key] = [int(place) if place.isdigit() else place for place in found[key]]
    return Places(**found)
