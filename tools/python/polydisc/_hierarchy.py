"""Classes and traits on a hierarchy, as scikit-learn estimators. docs/learning.md has the model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.validation import check_is_fitted

from . import _core
from ._cells import cell_of, is_missing, name_of, warn
from ._embedding import hierarchy_of
from ._estimator import Estimator, check_present, classes_and_labels, reals, row_weights, target_name
from ._options import real, real_or_none, run_options, whole

_OF_WORDS = (_core.Kind.categories, _core.Kind.tags)


def _numbers(values: NDArray[Any], header: str, guess: bool) -> list[float] | None:
    """A column with text in it is read as in a file. With `guess`, None if it holds categories. A gap is NaN."""
    present = numpy.array([not is_missing(value) for value in values]) if values.dtype == object else values == values
    numbers = numpy.full(len(values), numpy.nan)
    if values.dtype.kind in "OU" and any(isinstance(value, str) for value in values):
        read = _core.numbers_in(header, [cell_of(value) for value in values[present]], guess)
        if read is None:
            return None
        numbers[present] = read
    elif present.any():
        numbers[present] = reals(values[present], f"the column '{header}'")
    return list(numbers.tolist())


def _tags_of(value: Any) -> str:
    if isinstance(value, (list, tuple, set, frozenset, numpy.ndarray)):
        return " ".join(name_of(tag).replace(" ", "_") for tag in value)
    return "" if is_missing(value) else name_of(value)


class _HierarchyEstimator(Estimator):
    _tags: set[int] = set()  # The places of the columns of tags.

    # For estimators that were pickled without these.
    case: str | None = None
    not_missing: Sequence[float] = ()

    def __init__(self, hierarchy: Any = None, *, column: int | str = 0, categorical: Sequence[int | str] = (),
                 case: str | None = None, not_missing: Sequence[float] = (), regularization: float | None = None,
                 folds: int = 5, seed: int = 1, threads: int = 1) -> None:
        self.hierarchy = hierarchy
        self.case = case
        self.not_missing = not_missing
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

    def _places(self, name: str, given: Any) -> set[int]:
        listed = [] if given is None else [given] if isinstance(given, (str, int)) else list(given)
        if any(isinstance(item, (bool, numpy.bool_)) for item in listed):
            if len(listed) != len(self._headers):
                raise ValueError(f"the mask `{name}` has {len(listed)} items for {len(self._headers)} columns")
            listed = [j for j, item in enumerate(listed) if item]
        return {self._place(column) for column in listed}

    def _checked(self, numbers: list[float], place: str) -> list[float]:
        row = _core.likely_mark(numbers, [name_of(value) for value in self.not_missing])
        if row is not None:
            raise ValueError(f"row {row} has {numbers[row]:.15g} in {place}, which may mark a missing value; "
                             "replace it by NaN, or list it in `not_missing`")
        return numbers

    def _words(self, header: str, kind: Any, cells: list[str], known: Iterable[str] = ()) -> list[Any]:
        """Categories or tags, with one spelling of each. An empty cell stays empty."""
        present = [cell for cell in cells if cell.strip()]
        words = iter(_core.words_in(header, present, kind, sorted(known), self.case) if present else ())
        return [next(words) if cell.strip() else [] if kind == _core.Kind.tags else "" for cell in cells]

    def _values(self, table: NDArray[Any], with_gaps: bool) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {}
        for j, (header, is_real, values) in enumerate(zip(self._headers, self._is_real, table.T)):
            if not with_gaps and j not in self._tags and (values.dtype == object or not (values == values).all()):
                check_present(values, f"the column '{header}'")
            if is_real:
                columns[header] = self._checked(_numbers(values, header, guess=False) or [], f"the column '{header}'")
            elif j in self._tags:
                columns[header] = [_tags_of(value) for value in values]
            elif values.dtype.kind in "iu":
                columns[header] = list(map(str, values.tolist()))
            else:
                columns[header] = ["" if is_missing(value) else name_of(value) for value in values]
        return columns

    def _columns(self, X: Any, table: NDArray[Any], tree: Any,
                 with_gaps: bool = False) -> list[tuple[str, Any, Any, list[Any]]]:
        """For each column, its header, its kind, any hierarchy, and its values."""
        trees = [None] * table.shape[1]
        if tree is not None:
            trees[self._place(self.column)] = tree
        categorical = self._places("categorical", self.categorical)
        categorical |= {j for j, dtype in enumerate(getattr(X, "dtypes", [])) if str(dtype) == "category"}
        self._is_real = [trees[j] is None and j not in categorical | self._tags
                         and _numbers(values, self._headers[j], guess=True) is not None
                         for j, values in enumerate(table.T)]
        kinds = [_core.Kind.vertices if trees[j] is not None else _core.Kind.tags if j in self._tags
                 else _core.Kind.numbers if is_real else _core.Kind.categories
                 for j, is_real in enumerate(self._is_real)]
        columns = [(header, kind, tree, self._words(header, kind, cells) if kind in _OF_WORDS else cells)
                   for header, kind, tree, cells in zip(self._headers, kinds, trees,
                                                        self._values(table, with_gaps).values())]
        self._categories = {header: {"", *values} for header, kind, _, values in columns
                            if kind == _core.Kind.categories}
        self._tag_words = {header: set().union(*values) for header, kind, _, values in columns
                           if kind == _core.Kind.tags}
        return columns

    def _options(self) -> dict[str, Any]:
        return run_options(self.seed, self.threads) | {
            "regularization": real_or_none("regularization", self.regularization), "folds": whole("folds", self.folds)}

    def _keep(self, fit: dict[str, Any]) -> None:
        self._model = fit["model"]
        self.regularization_ = fit["regularization"]
        self.cross_validated_score_ = fit["validated"]
        self.baseline_score_ = fit["baseline"]

    def _inputs(self, X: Any) -> dict[str, list[Any]]:
        table = self._table(X, fitting=False)
        values = self._values(table, self._model.takes_gaps() and not getattr(self, "strict", False))
        for header in (self._headers[j] for j in self._tags):
            known = getattr(self, "_tag_words", {}).get(header, ())
            values[header] = self._words(header, _core.Kind.tags, values[header], known)
        for header, seen in self._categories.items():
            values[header] = self._words(header, _core.Kind.categories, values[header], seen - {""})
            unseen = next((value for value in values[header] if value not in seen), None)
            if unseen is not None:
                warn(f"the model has not seen the category '{unseen}'; each such one counts as an average '{header}'")
        return values

    def _apply(self, X: Any, coverage: float | None = None) -> NDArray[numpy.float64]:
        values = self._inputs(X)
        return numpy.array(self._model.apply_scores(values, coverage))


class HierarchyClassifier(ClassifierMixin, _HierarchyEstimator):  # type: ignore[misc]
    """Predicts a class from a place in a hierarchy, and from any other columns. A new name takes after its relatives.

    `hierarchy` is an Embedding, the path of one, or anything that `embed` takes. `column` is the index or the name of
    the column that holds its names. Of the others, those with words, of the dtype "category" or in `categorical`
    (names, indices or a mask) are categories, and the rest real numbers. A category that `fit` has not seen counts as
    an average one, with a warning. By default cross-validation in `folds` folds chooses the `regularization`.

    `case` is as `--case` is for the command line. A number such as -999 that stands apart from its column is refused,
    unless it is in `not_missing`.

    The hierarchy may be any graph. `tags` lists columns whose cells are lists of words, or text. `class_weight` is
    "balanced" or a dict, and multiplies the probability of each class.

    With a `target_hierarchy` the classes are vertices of that tree, and a prediction may be an inner one: the deepest
    that holds the row with more than the probability `confidence`, which is 1/2 by default.

    After `fit`: `classes_`; `regularization_`; `cross_validated_score_`, the accuracy on held-out rows;
    `baseline_score_`, that of always guessing the commonest class; and `cross_validated_distance_`, the mean distance
    from a held-out row's prediction to its class in the target's hierarchy, or None.
    """

    # For estimators that were pickled without these.
    tags: Sequence[int | str] = ()
    class_weight: Any = None
    target_hierarchy: Any = None
    confidence: float | None = None

    def __init__(self, hierarchy: Any = None, *, column: int | str = 0, categorical: Sequence[int | str] = (),
                 tags: Sequence[int | str] = (), class_weight: str | Mapping[Any, float] | None = None,
                 target_hierarchy: Any = None, confidence: float | None = None, case: str | None = None,
                 not_missing: Sequence[float] = (), regularization: float | None = None, folds: int = 5, seed: int = 1,
                 threads: int = 1) -> None:
        super().__init__(hierarchy, column=column, categorical=categorical, case=case, not_missing=not_missing,
                         regularization=regularization, folds=folds, seed=seed, threads=threads)
        self.tags = tags
        self.class_weight = class_weight
        self.target_hierarchy = target_hierarchy
        self.confidence = confidence

    def _class_weights(self, tree: Any, classes: NDArray[Any]) -> list[float]:
        if self.class_weight is None or (isinstance(self.class_weight, str) and self.class_weight == "balanced"):
            return []
        if not isinstance(self.class_weight, Mapping):
            raise ValueError(f"class_weight must be None, 'balanced' or a dict, not {self.class_weight!r}")
        places = {name: k for k, name in enumerate(classes.tolist())}
        if tree is not None:
            places = dict(zip(self.class_weight, tree.find([name_of(name) for name in self.class_weight])))
        elif (unknown := set(self.class_weight) - set(places)) and set(places) - set(self.class_weight):
            raise ValueError(f"class_weight names {sorted(unknown, key=str)}, which are not among the classes")
        weights = [1.0] * (len(classes) if tree is None else tree.size())
        for name, place in places.items():
            weights[place] = real("a class_weight", self.class_weight.get(name, 1))
        return weights

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> HierarchyClassifier:
        """Fits rows to their classes. Only the ratios of `sample_weight` matter. A gap or an unknown name raises."""
        table = self._table(X, fitting=True)
        self._tags = self._places("tags", self.tags)
        targets = self._targets(y, len(table))
        if self.target_hierarchy is None and all(isinstance(target, str) for target in targets):
            targets = numpy.array(self._words("y", _core.Kind.categories, targets.tolist()), dtype=targets.dtype)
        classes, labels = classes_and_labels(targets)
        tree = None if self.target_hierarchy is None else hierarchy_of(self.target_hierarchy, self.seed)
        if tree is not None:
            labels = numpy.array(tree.find([name_of(name) for name in classes]))[labels]
        weights = row_weights(sample_weight, len(table))
        columns = self._columns(X, table, None if self.hierarchy is None else hierarchy_of(self.hierarchy, self.seed))
        fit = _core.fit_classes(columns, target_name(y), labels.tolist(), self._options() | {
            "classes": [str(name) for name in classes], "class_tree": tree,
            "weights": [] if weights is None else weights.astype(float).tolist(),
            "class_weights": self._class_weights(tree, classes), "balanced": isinstance(self.class_weight, str)})
        self._keep(fit)
        self.classes_ = classes if tree is None else numpy.array(fit["classes"], dtype=object)
        if tree is not None and classes.dtype.kind in "iu" and all(name.isdecimal() for name in fit["classes"]):
            self.classes_ = self.classes_.astype(classes.dtype)
        self.cross_validated_distance_ = fit["distance"]
        return self

    def ancestors(self) -> dict[str, NDArray[numpy.float64]]:
        """For each vertex of the tree, the probability of each of `classes_`. One with no name is "mrca(a,b)"."""
        check_is_fitted(self)
        return {name: numpy.array(probabilities) for name, _, probabilities in self._model.ancestors(None)}

    def predict_proba(self, X: Any) -> NDArray[numpy.float64]:
        """For each row, the probability of each of `classes_`."""
        return self._apply(X)

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class of each row, or its place in the `target_hierarchy`."""
        if self.target_hierarchy is None and self.confidence is None:
            best = self._apply(X).argmax(axis=1)
        else:
            values = self._inputs(X)
            best = self._model.place(values, real_or_none("confidence", self.confidence))
        return numpy.asarray(self.classes_[best])


class Effect(NamedTuple):
    """An effect by generalised least squares, with its interval of 95% and the p-value of its being 0."""

    estimate: float
    standard_error: float
    lower: float
    upper: float
    p_value: float


class HierarchyRegressor(RegressorMixin, _HierarchyEstimator):  # type: ignore[misc]
    """Predicts a real trait that drifts along a hierarchy, with the effects of any other columns. See docs/traits.md.

    `hierarchy`, `column`, `categorical`, `case` and `not_missing` are as in HierarchyClassifier. The columns in `log`,
    and with `log_target` the trait, are fitted by their logarithms; predictions are on the trait's own scale.
    `pagel_lambda`, the tree's share of the variance, is estimated unless it is given. It is Pagel's only if all tips
    are at one depth. A missing input is summed out, unless `strict`. In `predict` it is filled from the other rows of
    that table, or with `keep_rows` from the fitted ones, which the estimator and its file then hold.

    After `fit`: `cross_validated_score_`, which is R^2 on held-out species; `variance_shares_`, the share of the
    trait's variance that each column explains; `regularization_`; `effects_`, an Effect for each of "intercept",
    "COLUMN" and "COLUMN=CATEGORY"; and `process_`, `drift_`, `noise_`, `specimen_variance_`, `lambda_` and
    `log_likelihood_`. A graph or a given `regularization` takes the model of discs, which has no gaps, and None for
    those from `effects_` on. `notes_` says why any effect or row was left out.
    """

    # For estimators that were pickled without these.
    log: Sequence[int | str] = ()
    log_target = False
    pagel_lambda: float | None = None
    strict = False
    keep_rows = False

    def __init__(self, hierarchy: Any = None, *, column: int | str = 0, categorical: Sequence[int | str] = (),
                 log: Sequence[int | str] = (), log_target: bool = False, pagel_lambda: float | None = None,
                 strict: bool = False, keep_rows: bool = False, case: str | None = None,
                 not_missing: Sequence[float] = (),
                 regularization: float | None = None, folds: int = 5, seed: int = 1, threads: int = 1) -> None:
        super().__init__(hierarchy, column=column, categorical=categorical, case=case, not_missing=not_missing,
                         regularization=regularization, folds=folds, seed=seed, threads=threads)
        self.log = log
        self.log_target = log_target
        self.pagel_lambda = pagel_lambda
        self.strict = strict
        self.keep_rows = keep_rows

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": not self.strict}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = not self.strict
        return tags

    def fit(self, X: Any, y: Any) -> HierarchyRegressor:
        """Fits rows to their trait. A missing trait or an unknown name raises ValueError."""
        table = self._table(X, fitting=True)
        trait = self._checked(reals(self._targets(y, len(table)), "y"), "y")
        tree = None if self.hierarchy is None else hierarchy_of(self.hierarchy, self.seed, fit_graphs=True)
        with_gaps = not self.strict and self.regularization is None and (tree is None or tree.dimension() == 1)
        fit = _core.fit_trait(self._columns(X, table, tree, with_gaps), target_name(y), trait, self._options() | {
            "log": sorted(self._places("log", self.log)), "log_target": bool(self.log_target),
            "lambda": real_or_none("pagel_lambda", self.pagel_lambda), "keep_rows": bool(self.keep_rows)})
        self._keep(fit)
        self.effects_ = {name: Effect(*rest) for name, *rest in fit["effects"]} if "effects" in fit else None
        self.process_, self.drift_, self.noise_, self.specimen_variance_, self.lambda_, self.log_likelihood_ = map(
            fit.get, ("process", "drift", "noise", "specimens", "lambda", "log_likelihood"))
        self.notes_ = fit.get("notes", [])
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

    def ancestors(self, coverage: float = 0.95) -> dict[str, tuple[float, float, float]]:
        """For each vertex of the tree, the estimate and the ends of its interval. One with no name is "mrca(a,b)"."""
        check_is_fitted(self)
        rows = self._model.ancestors(real("coverage", coverage))
        return {name: (float(estimate), lower, upper) for name, estimate, (lower, upper) in rows}
