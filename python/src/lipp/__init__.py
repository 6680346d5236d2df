"""Plan routes for robots and crews that collect physical samples.

Each function runs the lipp program, which comes with this package, and returns its result.
"""

from ._binary import binary
from ._command import Mission, Progress
from .commands import check, export, fit, plan, predict, replan, sweep
from .errors import InfeasibleError, InputError, Interrupted, LippError, LippWarning
from .results import Fit, Plan, Prediction, Predictions, Route, Stop, Sweep, SweepPoint

__all__ = [
    "plan", "check", "replan", "sweep", "fit", "predict", "export", "binary",
    "Mission", "Progress", "Plan", "Route", "Stop", "Fit", "Prediction", "Predictions", "Sweep", "SweepPoint",
    "LippError", "InputError", "InfeasibleError", "Interrupted", "LippWarning",
]
