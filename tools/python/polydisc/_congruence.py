"""Classes that depend on a congruence, as a scikit-learn estimator. docs/congruences.md has the model."""

from __future__ import annotations

from typing import Any

import numpy
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin

from . import _core
from ._estimator import Estimator, classes_and_labels, exact_cells, holds_words, row_weights, target_name
from ._geometry import Field, to_field
from ._options import run_options, whole


class PadicClassifier(ClassifierMixin, Estimator):  # type: ignore[misc]
    """Predicts a class from the value of a linear form in the inputs, modulo a power of p. Some labels may be wrong.

    A cell is an int, a Fraction or the text of an element. Floats are refused. The modulus is at most p^`precision`.
    Cross-validation has `folds` folds, and 0 skips it. All the fits share `time_limit` seconds, by default 20.

    After `fit`: `classes_`; `coef_`, the exact coefficients of the form; `rule_`, the model as text;
    `cross_validated_score_`, the accuracy on held-out rows; and `baseline_score_`, that of the commonest class.
    """

    def __init__(self, field: str | Field = "Q_2", *, precision: int = 20, folds: int = 5,
                 time_limit: float | None = None, seed: int = 1, threads: int = 1) -> None:
        self.field = field
        self.precision = precision
        self.folds = folds
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> PadicClassifier:
        """Fits rows to their classes. A row counts as often as its weight says."""
        table = self._table(X, fitting=True)
        self.classes_, labels = classes_and_labels(self._targets(y, len(table)))
        weights = row_weights(sample_weight, len(table))
        options = run_options(self.seed, self.threads, self.time_limit) | {
            "weights": [] if weights is None else weights.astype(float).tolist(),
            "precision": whole("precision", self.precision), "folds": whole("folds", self.folds, 0, 100)}
        fit = _core.fit_congruence(to_field(self.field)._field, self._cells(table), labels.tolist(), self._headers,
                                   target_name(y), [str(name) for name in self.classes_], options)
        self._model = fit["model"]
        self.coef_ = numpy.array(fit["form"], dtype=object)
        self.rule_ = "\n".join(fit["rule"])
        self.cross_validated_score_ = fit["validated"]
        self.baseline_score_ = fit["baseline"]
        return self

    def predict_proba(self, X: Any) -> NDArray[numpy.float64]:
        """For each row, the probability of each of `classes_`."""
        table = self._table(X, fitting=False)
        return numpy.array(_core.apply_congruence(self._model, self._cells(table)))

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class of each row."""
        best = self.predict_proba(X).argmax(axis=1)
        return numpy.asarray(self.classes_[best])

    def _cells(self, table: NDArray[Any]) -> Any:
        if holds_words(table):
            return numpy.ascontiguousarray(table, numpy.int64)
        return exact_cells(to_field(self.field), table)
