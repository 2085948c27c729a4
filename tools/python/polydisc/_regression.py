"""Regression over a p-adic field, as a scikit-learn estimator."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any

import numpy
from numpy.typing import NDArray
from sklearn.base import RegressorMixin

from . import _core
from ._estimator import Estimator, target_name
from ._geometry import Element, Field, cell, to_field
from ._options import run_options, whole, whole_or_none
from ._search import search_options


def _objects(values: list[Any]) -> NDArray[Any]:
    return numpy.array(values, dtype=object)


class PadicRegressor(RegressorMixin, Estimator):  # type: ignore[misc]
    """The polynomial of a `degree` that minimises the sum of |prediction - target|^power, with a proven bound.

    A cell is an int, a Fraction, the text of an element, or a disc. Floats are refused. `power=math.inf` minimises the
    largest residual. `cell_precision` gives every cell that many digits at most. The search stops after `time_limit`
    seconds, or else 20. 0 threads is one for each core.

    After `fit`: `coef_` and `intercept_` are exact, `polynomial_` is the model as text, and `inlier_mask_` marks the
    rows that it passes through. `loss_`, `lower_bound_` and `status_` are as for `minimize`.
    """

    def __init__(self, field: str | Field = "Q_2", *, power: Element | float = 2, degree: int = 1,
                 fit_intercept: bool = True, cell_precision: int | None = None, time_limit: float | None = None,
                 seed: int = 1, threads: int = 1) -> None:
        self.field = field
        self.power = power
        self.degree = degree
        self.fit_intercept = fit_intercept
        self.cell_precision = cell_precision
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads

    def fit(self, X: Any, y: Any) -> PadicRegressor:
        """Fits rows of inputs to their targets."""
        field = to_field(self.field)
        table = self._table(X, fitting=True)
        rows: list[Any] = [table, self._targets(y, len(table))[:, None]]
        if self.cell_precision is None and all(numpy.can_cast(part.dtype, numpy.int64) for part in rows):
            rows = [numpy.ascontiguousarray(part, numpy.int64) for part in rows]
        else:
            rows = [self._cells(part) for part in rows]
        options = search_options() | run_options(self.seed, self.threads, self.time_limit) | {
            "power": None if self.power == math.inf else self.power, "model_degree": whole("degree", self.degree),
            "intercept": bool(self.fit_intercept),
            "cell_precision": whole_or_none("cell_precision", self.cell_precision, -100_000, 100_000)}
        fit = _core.fit_polynomial(field._field, *rows, self._headers, target_name(y), options)
        self._model = fit["model"]
        self.intercept_ = fit["parameters"].pop() if self.fit_intercept else 0
        self.coef_ = _objects(fit["parameters"])
        self.polynomial_ = fit["polynomial"]
        self.inlier_mask_ = numpy.frombuffer(fit["passed"], dtype=bool)
        self.loss_ = fit["loss"]
        self.lower_bound_ = fit["lower_bound"]
        self.status_ = fit["status"]
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """An array of exact elements. A row with a disc in it gives the text of a disc."""
        table = self._table(X, fitting=False)
        return _objects(self._model.apply_polynomial(self._cells(table), None))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Minus the mean of |residual|^power, or minus the largest residual. So higher is better, and 0 is exact.

        The score depends on `power`, so a search over powers needs a `scoring` of its own.
        """
        table = self._table(X, fitting=False)
        targets = self._cells(self._targets(y, len(table))[None, :])[0]
        exact = self._model.apply_polynomial(self._cells(table), targets)
        sizes = numpy.array([size if size <= sys.float_info.max else math.inf for size in exact], dtype=float)
        if self.power == math.inf:
            return 0.0 - float(sizes.max())
        return 0.0 - float(numpy.average(sizes ** float(Fraction(self.power)), weights=sample_weight))

    def _cells(self, table: NDArray[Any]) -> list[list[Any]]:
        field = to_field(self.field)
        return [[cell(field, value) for value in row] for row in table.tolist()]
