"""Sphinx's settings."""

import pathlib
import sys
from importlib import import_module
from typing import Any
from unittest import mock

project = "Polydisc"
extensions = ["sphinx.ext.autodoc"]
default_role = "literal"
autodoc_member_order = "bysource"
html_show_copyright = False

# The compiled module has no docstrings, so a stand-in saves building and installing the package.
sys.path.insert(0, str(pathlib.Path(__file__).parents[1] / "python"))
sys.modules["polydisc._core"] = mock.MagicMock()
with mock.patch("importlib.metadata.version", return_value=""):
    package: Any = import_module("polydisc")
package.__all__ = dir(package)  # With the estimators, which it imports only when they are used.


def _keep_bars(app: Any, what: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    """In a docstring |x| is an absolute value, and no markup. Between backticks it is none anyway."""
    for i, line in enumerate(lines):
        lines[i] = "`".join(part if k % 2 else part.replace("|", r"\|").replace("*", r"\*")
                            for k, part in enumerate(line.split("`")))


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", _keep_bars)
