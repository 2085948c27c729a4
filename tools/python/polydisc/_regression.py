"""Regression over a p-adic field, as a scikit-learn estimator."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any

import numpy
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import RegressorMixin

from . import _core
from ._estimator import Estimator, exact_cells, holds_words, row_weights, target_name
from ._geometry import Element, Field, to_field
from ._options import run_options, whole, whole_or_none
from ._search import search_options


def _objects(values: list[Any]) -> NDArray[Any]:
    return numpy.array(values, dtype=object)


def _compressed(matrix: Any) -> tuple[int, list[int], list[int], list[Any]]:
    """A SciPy matrix as the library takes it. Encoders give 0 and 1 as floats, and small whole ones lose nothing."""
    rows = matrix.tocsr()
    values = rows.data
    if values.dtype.kind == "b" or values.dtype.kind == "f" and ((abs(values) < 2**24) & (values % 1 == 0)).all():
        values = values.astype(numpy.int64)
    return rows.shape[1], rows.indptr.tolist(), rows.indices.tolist(), values.tolist()


class PadicRegressor(RegressorMixin, Estimator):  # type: ignore[misc]
    """The polynomial of a `degree` that minimises the sum of |prediction - target|^power, with a proven bound.

    A cell is an int, a Fraction, the text of an element, or a disc. Floats are refused, except whole ones below 2^24
    in a SciPy sparse X, which may have any number of columns. `power=math.inf` minimises the largest residual.
    `cell_precision` gives every cell that many digits at most. Each coefficient that is not 0, apart from the
    intercept, adds `price` to the loss, and "auto" chooses that by cross-validation, in `folds` or else 5. The search
    stops after `time_limit` seconds, or else 20. 0 threads is one for each core.

    After `fit`: `coef_` and `intercept_` are exact, `polynomial_` is the model as text, and `inlier_mask_` marks the
    rows that it passes through. `loss_`, `lower_bound_` and `status_` are as for `minimize`. `price_` is the price.
    With folds, `held_out_loss_` is the sum over held-out rows, and `baseline_loss_` that of the best constant.
    """

    def __init__(self, field: str | Field = "Q_2", *, power: Element | float = 2, degree: int = 1,
                 fit_intercept: bool = True, cell_precision: int | None = None, price: Element | float = 0,
                 folds: int | None = None, time_limit: float | None = None, seed: int = 1, threads: int = 1) -> None:
        self.field = field
        self.power = power
        self.degree = degree
        self.fit_intercept = fit_intercept
        self.cell_precision = cell_precision
        self.price = price
        self.folds = folds
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> PadicRegressor:
        """Fits rows of inputs to their targets. A weight multiplies its row's term, and a float counts as it prints."""
        field = to_field(self.field)
        table = self._table(X, fitting=True, may_be_sparse=True)
        targets = self._targets(y, table.shape[0])
        weights = row_weights(sample_weight, len(targets))
        kept: Any = slice(None) if weights is None else numpy.flatnonzero(weights.astype(float))
        rows: list[Any] = [(table.tocsr() if issparse(table) else table)[kept], targets[kept, None]]
        if self.cell_precision is None and not issparse(table) and all(map(holds_words, rows)):
            rows = [numpy.ascontiguousarray(part, numpy.int64) for part in rows]
        else:
            rows = [self._cells(part) for part in rows]
        options = search_options() | run_options(self.seed, self.threads, self.time_limit) | {
            "power": None if self.power == math.inf else self.power, "model_degree": whole("degree", self.degree),
            "intercept": bool(self.fit_intercept), "weights": [] if weights is None else weights[kept].tolist(),
            "price": None if self.price == "auto" else self.price, "folds": whole_or_none("folds", self.folds, 2, 100),
            "cell_precision": whole_or_none("cell_precision", self.cell_precision, -100_000, 100_000)}
        fit = _core.fit_polynomial(field._field, *rows, self._headers, target_name(y), options)
        self._model = fit["model"]
        self.intercept_ = fit["parameters"].pop() if self.fit_intercept else 0
        self.coef_ = _objects(fit["parameters"])
        self.polynomial_ = fit["polynomial"]
        self.inlier_mask_ = numpy.frombuffer(fit["passed"], dtype=bool)
        if len(self.inlier_mask_) < len(targets):
            passed, self.inlier_mask_ = self.inlier_mask_, _objects(self._residuals(table, targets)) == 0
            self.inlier_mask_[kept] = passed
        self.loss_ = fit["loss"]
        self.lower_bound_ = fit["lower_bound"]
        self.status_ = fit["status"]
        self.price_ = fit["price"]
        self.held_out_loss_ = fit["held_out"]
        self.baseline_loss_ = fit["constant"]
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """An array of exact elements. A row with a disc in it gives the text of a disc."""
        table = self._table(X, fitting=False, may_be_sparse=True)
        return _objects(_core.apply_polynomial(self._model, self._cells(table), None))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Minus the mean of |residual|^power, or minus the largest residual. So higher is better, and 0 is exact.

        The score depends on `power`, so a search over powers needs a `scoring` of its own.
        """
        table = self._table(X, fitting=False, may_be_sparse=True)
        exact = self._residuals(table, self._targets(y, table.shape[0]))
        sizes = numpy.array([size if size <= sys.float_info.max else math.inf for size in exact], dtype=float)
        if self.power == math.inf:
            return 0.0 - float(sizes.max())
        return 0.0 - float(numpy.average(sizes ** float(Fraction(self.power)), weights=sample_weight))

    def _residuals(self, table: Any, targets: NDArray[Any]) -> list[Any]:
        return list(_core.apply_polynomial(self._model, self._cells(table), self._cells(targets[None, :])[0]))

    def _cells(self, table: Any) -> Any:
        return _compressed(table) if issparse(table) else exact_cells(to_field(self.field), table)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release's pickle lacks these.
        super().__setstate__({"price": 0, "folds": None} | state)
