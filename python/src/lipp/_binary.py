"""Find the lipp program."""

import os
import sys
from pathlib import Path

from .errors import LippError


def binary() -> str:
    """Return the path of the program: that in the variable LIPP_BINARY, or else the package's own."""
    own = Path(__file__).with_name("bin") / ("lipp.exe" if sys.platform == "win32" else "lipp")
    path = os.environ.get("LIPP_BINARY") or str(own)
    if not os.path.isfile(path):
        raise LippError(f"the lipp program is not at {path}; install the package from a wheel, or set LIPP_BINARY")
    return os.path.abspath(path)
