"""An instrument's floor: the loss past which it sees only its own noise and leakage."""

from itertools import groupby
from math import floor

import numpy as np

from harness.verdict.characteristics import DB
from netlists.circuit import Real

_LEAST_POINTS = 5
_LEAST_SHARE = 0.04
_SHALLOWEST = 30 * DB  # Below the pass band. Any instrument sees further than this.


def floor_shown(measured: Real, designed: Real) -> float | None:
    """The whole number of dB that a measurement reaches where it stops following the design."""
    short = (designed > measured + 6 * DB) & (measured > measured.min() + _SHALLOWEST)
    if short.sum() < _LEAST_POINTS:
        return None
    level = float(np.median(measured[short]))
    deep = designed > level + 6 * DB
    # A peak that is only shallower than designed, or has moved, is short over a few points too.
    longest = max(
        (len(list(run)) for is_short, run in groupby(deep & short) if is_short), default=0
    )
    if longest < max(_LEAST_POINTS, _LEAST_SHARE * len(deep)) or np.mean(short[deep]) < 0.6:
        return None
    wanted, found = (np.minimum(loss[deep], level + 60 * DB) for loss in (designed, measured))
    if np.ptp(wanted) > 3 * DB and np.polyfit(wanted, found, 1)[0] > 0.5:
        return None  # It still follows the design, only lower down.
    if np.ptp(np.percentile(found, [10, 90])) > 20 * DB:
        return None
    return floor(float(np.percentile(found, 2)) / DB + 1e-6) * DB
