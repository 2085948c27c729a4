"""Classes and traits on a hierarchy, as scikit-learn estimators. docs/learning.md has the model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, RegressorMixin

from . import _core
from ._cells import cell_of, name_of, warn
from ._embedding import Embedding, embed, is_path, load
from ._estimator import Estimator, check_present, classes_and_labels, reals, target_name
from ._options import real, real_or_none, run_options, whole


def _numbers(values: NDArray[Any], header: str, guess: bool) -> list[float] | None:
    """A column with text in it is read as in a file. With `guess`, None if it holds categories."""
    if values.dtype.kind not in "OU" or not any(isinstance(value, str) for value in values):
        return reals(values, f"the column '{header}'")
    check_present(values, f"the column '{header}'")
    numbers: list[float] | None = _core.numbers_in(header, [cell_of(value) for value in values], guess)
    if guess and numbers is not None:
        warn(f"the column '{header}' has numbers as text, and they were taken as real; list it in `categorical` if "
             "they are categories")
    return numbers


class _HierarchyEstimator(Estimator):
    def __init__(self, hierarchy: Any = None, *, column: int | str = 0, categorical: Sequence[int | str] = (),
                 regularization: float | None = None, folds: int = 5, seed: int = 1, threads: int = 1) -> None:
        self.hierarchy = hierarchy
        self.column = column
        self.categorical = categorical
        self.regularization = regularization
        self.folds = folds
        self.seed = seed
        self.threads = threads

    def _place(self, column: int | str) -> int:
        if not isinstance(column, str):
            return whole("a column", column, 0, len(self._headers) - 1)
        if column not in self._headers:
            raise ValueError(f"there is no column '{column}'; X has {self._headers}")
        return self._headers.index(column)

    def _categorical(self, X: Any) -> set[int]:
        given: Any = () if self.categorical is None else self.categorical
        listed = [given] if isinstance(given, (str, int)) else list(given)
        if any(isinstance(item, (bool, numpy.bool_)) for item in listed):
            if len(listed) != len(self._headers):
                raise ValueError(f"the mask `categorical` has {len(listed)} items for {len(self._headers)} columns")
            listed = [j for j, item in enumerate(listed) if item]
        by_type = {j for j, dtype in enumerate(getattr(X, "dtypes", [])) if str(dtype) == "category"}
        return {self._place(column) for column in listed} | by_type

    def _values(self, table: NDArray[Any]) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {}
        for header, is_real, values in zip(self._headers, self._is_real, table.T):
            if is_real:
                columns[header] = _numbers(values, header, guess=False) or []
            else:
                check_present(values, f"the column '{header}'")
                columns[header] = [name_of(value) for value in values]
        return columns

    def _fit(self, X: Any, table: NDArray[Any], name: str, targets: list[Any], classes: list[str]) -> dict[str, Any]:
        embeddings = [None] * table.shape[1]
        if self.hierarchy is not None:
            embedding = self.hierarchy
            if not isinstance(embedding, Embedding):
                embedding = load(embedding) if is_path(embedding) else embed(embedding)
            embeddings[self._place(self.column)] = embedding._core
        categorical = self._categorical(X)
        self._is_real = [embeddings[j] is None and j not in categorical
                         and _numbers(values, self._headers[j], guess=True) is not None
                         for j, values in enumerate(table.T)]
        options = run_options(self.seed, self.threads) | {
            "regularization": real_or_none("regularization", self.regularization), "folds": whole("folds", self.folds)}
        columns = list(zip(self._headers, embeddings, self._is_real, self._values(table).values()))
        fit: dict[str, Any] = _core.fit_scores(columns, name, targets, classes, options)
        self._model = fit["model"]
        self._categories = {header: set(values) for header, tree, is_real, values in columns
                            if tree is None and not is_real}
        self.regularization_ = fit["regularization"]
        self.cross_validated_score_ = fit["validated"]
        self.baseline_score_ = fit["baseline"]
        return fit

    def _apply(self, X: Any, coverage: float | None = None) -> NDArray[numpy.float64]:
        values = self._values(self._table(X, fitting=False))
        for header, seen in self._categories.items():
            unseen = next((value for value in values[header] if value not in seen), None)
            if unseen is not None:
                warn(f"the model has not seen the category '{unseen}'; each such one counts as an average '{header}'")
        return numpy.array(self._model.apply_scores(values, coverage))


class HierarchyClassifier(ClassifierMixin, _HierarchyEstimator):  # type: ignore[misc]
    """Predicts a class from a place in a hierarchy, and from any other columns. A new name takes after its relatives.

    `hierarchy` is an Embedding, the path of one, or anything that `embed` takes. `column` is the index or the name of
    the column that holds its names. Of the others, those with words, of the dtype "category" or in `categorical`
    (names, indices or a mask) are categories, and the rest real numbers. A category that `fit` has not seen counts as
    an average one, with a warning. By default cross-validation in `folds` folds chooses the `regularization`.

    After `fit`: `classes_`; `regularization_`; `cross_validated_score_`, the accuracy on held-out rows; and
    `baseline_score_`, that of always guessing the commonest class.
    """

    def fit(self, X: Any, y: Any) -> HierarchyClassifier:
        """Fits rows to their classes. A missing value or an unknown name raises ValueError."""
        table = self._table(X, fitting=True)
        self.classes_, labels = classes_and_labels(self._targets(y, len(table)))
        self._fit(X, table, target_name(y), labels.tolist(), [str(name) for name in self.classes_])
        return self

    def predict_proba(self, X: Any) -> NDArray[numpy.float64]:
        """For each row, the probability of each of `classes_`."""
        return self._apply(X)

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class of each row."""
        best = self._apply(X).argmax(axis=1)
        return numpy.asarray(self.classes_[best])


class HierarchyRegressor(RegressorMixin, _HierarchyEstimator):  # type: ignore[misc]
    """Predicts a real trait that drifts along a hierarchy, with the effects of any other columns.

    The parameters are those of HierarchyClassifier, but the default `regularization` is usually estimated without
    folds. After `fit`: `regularization_`; `cross_validated_score_`, which is R^2 on held-out rows; and
    `variance_shares_`, the share of the trait's variance that each column explains.
    """

    def fit(self, X: Any, y: Any) -> HierarchyRegressor:
        """Fits rows to their trait. A missing value or an unknown name raises ValueError."""
        table = self._table(X, fitting=True)
        fit = self._fit(X, table, target_name(y), reals(self._targets(y, len(table)), "y"), [])
        self.variance_shares_ = numpy.zeros(table.shape[1])
        for header, share in zip(fit["inputs"], fit["shares"]):
            self.variance_shares_[self._place(header)] += share
        return self

    def predict(self, X: Any) -> NDArray[numpy.float64]:
        """The trait of each row."""
        return self._apply(X)[:, 0]

    def predict_interval(self, X: Any, coverage: float = 0.9) -> NDArray[numpy.float64]:
        """For each row, the two ends of an interval that holds its trait with about that probability."""
        return self._apply(X, real("coverage", coverage))
