"""Exact optimisation and learning on p-adic numbers and hierarchies. docs/python.md is the guide.

Exact values are `int` and `Fraction`. Bad input raises `ValueError`. The estimators need scikit-learn,
which is imported when one is first used.
"""

from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

from ._embedding import Embedding, embed, load
from ._equations import Places, Solution, Solutions, solve, solve_everywhere
from ._geometry import Disc, Field, Geodesic, Irrational, Polydisc
from ._search import Mean, Minimum, Root, evaluate, mean, minimize, roots

if TYPE_CHECKING:
    from ._congruence import PadicClassifier as PadicClassifier  # noqa: F401
    from ._hierarchy import HierarchyClassifier as HierarchyClassifier  # noqa: F401
    from ._hierarchy import HierarchyRegressor as HierarchyRegressor  # noqa: F401
    from ._regression import PadicRegressor as PadicRegressor  # noqa: F401

__version__ = metadata.version("polydisc")
__all__ = ["Disc", "Embedding", "Field", "Geodesic", "Irrational", "Mean", "Minimum", "Places", "Polydisc", "Root",
           "Solution", "Solutions", "embed", "evaluate", "load", "mean", "minimize", "roots", "solve",
           "solve_everywhere"]

_ESTIMATORS = {"PadicRegressor": "._regression", "PadicClassifier": "._congruence",
               "HierarchyClassifier": "._hierarchy", "HierarchyRegressor": "._hierarchy"}


def __getattr__(name: str) -> Any:
    if name not in _ESTIMATORS:
        raise AttributeError(f"module 'polydisc' has no attribute '{name}'")
    return getattr(import_module(_ESTIMATORS[name], __name__), name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_ESTIMATORS])
