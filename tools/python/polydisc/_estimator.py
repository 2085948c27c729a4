"""What the scikit-learn estimators share: tables of mixed columns, saving and pickling."""

from __future__ import annotations

from typing import Any

import numpy
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import BaseEstimator
from sklearn.utils import check_array
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from . import _core
from ._cells import is_missing
from ._geometry import Field, cell
from ._options import PathLike, file_name, from_bytes, to_bytes


def as_array(data: Any) -> NDArray[Any]:
    """With no cell changed. NumPy would make floats of long integers, and of integers that stand beside floats."""
    if issparse(data):
        raise ValueError("sparse data is not supported; use toarray()")
    kinds = [getattr(data, "dtype", None)] if getattr(data, "columns", None) is None else getattr(data, "dtypes", [])
    if any(getattr(dtype, "kind", None) in ("m", "M") for dtype in kinds):
        raise ValueError("dates and durations have no unit here; give them as numbers, such as days")
    if hasattr(data, "iloc"):
        return numpy.asarray(data if data.ndim == 1 or len(set(data.dtypes)) == 1 else data.astype(object))
    array = numpy.asarray(data, dtype=None if hasattr(data, "__array__") else object)
    if array.dtype.kind == "c":
        raise ValueError("Complex data not supported")
    return array


def check_present(values: NDArray[Any], place: str) -> None:
    gap = next((i for i, value in enumerate(values) if is_missing(value)), None)
    if gap is not None:
        raise ValueError(f"row {gap} has no value in {place}: it is {values[gap]}, and NaN or None cannot be fitted")


def reals(values: NDArray[Any], place: str) -> list[float]:
    if values.dtype == object:
        check_present(values, place)
    return list(check_array(values.astype(float), ensure_2d=False).tolist())


def classes_and_labels(targets: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The distinct classes in order, and for each row the place of its own among them."""
    if targets.dtype == object:
        check_present(targets, "y")
        if not all(isinstance(target, str) for target in targets):
            targets = numpy.array(targets.tolist())
    if targets.dtype.kind == "f":
        reals(targets, "y")
    check_classification_targets(targets)
    classes, labels = numpy.unique(targets, return_inverse=True)
    return classes, labels


def exact_cells(field: Field, table: NDArray[Any]) -> list[list[Any]]:
    return [[cell(field, value) for value in row] for row in table.tolist()]


def holds_words(table: NDArray[Any]) -> bool:
    """Whether the cells can cross to C++ as 64-bit integers, which is far quicker than one by one."""
    return numpy.can_cast(table.dtype, numpy.int64)


def row_weights(sample_weight: Any, rows: int) -> NDArray[Any] | None:
    if sample_weight is None:
        return None
    weights = as_array(sample_weight)
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight must have one number for each of {rows} rows, not the shape {weights.shape}")
    sizes = weights.astype(float)
    if not (numpy.isfinite(sizes) & (sizes >= 0)).all():
        raise ValueError("each sample_weight must be finite and not negative")
    if not sizes.any():
        raise ValueError("every sample_weight is zero, and a fit needs a non-zero weight")
    return weights.astype(int) if weights.dtype == bool else weights


class Estimator(BaseEstimator):  # type: ignore[misc]
    """Holds a fitted model of the library."""

    _model: Any
    _headers: list[str]
    feature_names_in_: NDArray[Any]

    def _table(self, X: Any, fitting: bool, may_be_sparse: bool = False) -> Any:
        if fitting:
            # If this fit fails, the last model must not be used with its columns and classes.
            self.__dict__.pop("_model", None)
        else:
            check_is_fitted(self)
        table = X if may_be_sparse and issparse(X) else as_array(X)
        if table.ndim != 2:
            raise ValueError(f"Expected a 2D array, got a {table.ndim}D array. Reshape your data into rows.")
        if 0 in table.shape:
            raise ValueError(f"Found array with {table.shape[0]} sample(s) and {table.shape[1]} feature(s) "
                             f"(shape={table.shape}) while a minimum of 1 is required.")
        names = list(getattr(X, "columns", []))
        named = bool(names) and all(isinstance(name, str) for name in names)
        if fitting:
            if len(set(names)) < len(names):
                raise ValueError("two columns have the same name")
            self._headers = names if named else [f"x{j}" for j in range(table.shape[1])]
            self.n_features_in_ = table.shape[1]
            if hasattr(self, "feature_names_in_"):
                del self.feature_names_in_
            if named:
                self.feature_names_in_ = numpy.array(names, dtype=object)
        elif table.shape[1] != self.n_features_in_:
            raise ValueError(f"X has {table.shape[1]} features, but {type(self).__name__} is expecting "
                             f"{self.n_features_in_} features as input")
        elif named and hasattr(self, "feature_names_in_") and names != self._headers:
            raise ValueError(f"The feature names should match those that were passed during fit: {self._headers}")
        return table

    def _targets(self, y: Any, rows: int) -> NDArray[Any]:
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        targets: NDArray[Any] = column_or_1d(as_array(y), warn=True)
        if len(targets) != rows:
            raise ValueError(f"Found input variables with inconsistent numbers of samples: [{rows}, {len(targets)}]")
        return targets

    def save(self, path: PathLike) -> None:
        """Writes the file that `polydisc predict` opens. Columns without names are x0, x1, and so on."""
        check_is_fitted(self)
        self._model.save(file_name(path))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if "_model" in state:
            state["_model"] = to_bytes(self._model)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_model" in state:
            state = state | {"_model": from_bytes(_core.open_model, state["_model"])}
        super().__setstate__(state)


def target_name(y: Any) -> str:
    name = getattr(y, "name", None)
    return name if isinstance(name, str) else "y"
