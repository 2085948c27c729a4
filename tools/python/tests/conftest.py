import os
import subprocess
from pathlib import Path

import pytest

# Time stands still for the library and the command line, so that no test races a limit.
os.environ["POLYDISC_CLOCK_STEP"] = "0"

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def testdata():
    return ROOT / "testdata"


@pytest.fixture
def command():
    """Runs the command line, which POLYDISC names if it is not the one built in this checkout."""
    binary = os.environ.get("POLYDISC", ROOT / "bazel-bin/tools/polydisc")
    return lambda *arguments: subprocess.run([binary, *arguments], check=True, capture_output=True, text=True).stdout
