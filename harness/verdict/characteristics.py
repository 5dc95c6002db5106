"""What an engineer reads off a curve first: its least loss, its edges and its peaks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np

from harness.engines import network_loss
from harness.filters import Filter
from harness.verdict.search import STEPS, close_in, landmarks
from netlists.circuit import Real
from reports.text import UNITS
from zobel_core.arrays import Integers

LEVELS_DB = (3, 20, 40, 60)
DB = 1 / UNITS["db"].per_neper  # One decibel, in nepers.
_ROUNDING = 1e-9  # A smaller step of the loss is no slope.
_MOST_TURNS = 200
_ENOUGH_FOR_NOISE = 50
_NOISE_PEAKS = 7  # From trough to crest, noise seldom spans more than this many times its rms.
_STANDS_OUT = 3 * DB  # A measured peak rises this far above the dips beside it.


@dataclass(frozen=True)
class Characteristics:
    """`edges` are, for each level in dB, where the loss crosses that much above its least.

    A peak of attenuation is a maximum that lies more than 3 dB above the least loss.
    """

    least: float
    edges: dict[int, list[float]]
    peaks: list[float]


def of_network(filter: Filter, span: tuple[float, float]) -> Characteristics:
    """Solved for, on the circuit itself."""
    curve = partial(network_loss, filter)
    grid = landmarks(filter, span, 2)
    loss = np.nan_to_num(curve(grid), nan=1e300, posinf=1e300, neginf=-1e300)
    tops, dips = _turns(loss)
    dips = np.append(dips[np.argsort(loss[dips])[:_MOST_TURNS]], np.argmin(loss))
    tops = tops[np.argsort(-loss[tops])[:_MOST_TURNS]]
    peak_f, peak_loss = _summits(curve, grid, tops, np.positive)
    dip_f, dip_loss = _summits(curve, grid, dips, np.negative)
    f, first = np.unique(np.concatenate([grid, peak_f, dip_f]), return_index=True)
    loss = np.concatenate([loss, peak_loss, dip_loss])[first]
    least = float(np.nanmin(loss))
    return Characteristics(
        least=least,
        edges=_solved_edges(curve, f, loss, least),
        peaks=sorted(peak_f[peak_loss > least + 3 * DB].tolist()),
    )


def of_points(f: Real, loss: Real, floor: float = inf) -> Characteristics:
    """Interpolated between measured points. Nothing is told from the `floor` on, or in noise."""
    from scipy.signal import find_peaks

    loss = np.nan_to_num(loss, posinf=1e3)
    least = float(loss.min())
    noise = _NOISE_PEAKS * _noise(loss)
    edges = {}
    for db in LEVELS_DB:
        level = least + db * DB
        is_seen = level < floor and np.exp(-level) > noise
        rows = _crossings(loss, level) if is_seen else np.empty(0, dtype=int)
        shares = (level - loss[rows]) / (loss[rows + 1] - loss[rows])
        edges[db] = (f[rows] + shares * (f[rows + 1] - f[rows])).tolist()
    seen = np.minimum(loss, floor)
    tops, found = find_peaks(seen, height=least + 3 * DB, prominence=_STANDS_OUT, plateau_size=1)
    gains = np.exp(-seen)
    depths = np.exp(found["prominences"] - seen[tops]) - gains[tops]
    lefts, rights = found["left_edges"], found["right_edges"]
    peaks = []
    for top, left, right, depth in zip(tops, lefts, rights, depths, strict=True):
        # A wide stretch in the floor hides where its peak is.
        if f[right] <= 1.15 * f[left] and depth > noise:
            clear = np.flatnonzero(gains > gains[top] + noise)
            before = clear[clear < left].max(initial=0)
            after = clear[clear > right].min(initial=len(f) - 1)
            peaks.append(_null_between(f, loss, before, top, after))
    return Characteristics(least, edges, peaks)


def _noise(loss: Real) -> float:
    """The rms scatter of |S21| from point to point, in the third of them where it is least."""
    if len(loss) < _ENOUGH_FOR_NOISE:
        return 0.0
    bends = np.abs(np.diff(np.exp(-loss), 2))[loss[1:-1] >= np.percentile(loss[1:-1], 67)]
    return float(1.48 * np.median(bends) / 6**0.5)


def _null_between(f: Real, loss: Real, left: int, top: int, right: int) -> float:
    """Around a peak of attenuation, the power that comes through is a parabola."""
    rows = slice(left, right + 1)
    offsets, power = f[rows] - f[top], np.exp(-2 * (loss[rows] - loss[rows].min()))
    if len(np.unique(offsets)) < 3:
        return float(f[top])
    bend, slope, _ = np.polyfit(offsets, power, 2)
    return float(np.clip(f[top] - slope / (2 * bend), f[left], f[right]) if bend > 0 else f[top])


def _turns(loss: Real) -> tuple[Integers, Integers]:
    """Where the loss turns from rising to falling, and from falling to rising."""
    steps = np.diff(loss)
    sloping = np.flatnonzero(np.abs(steps) > _ROUNDING)
    rising = steps[sloping] > 0
    after = sloping[:-1] + 1
    return after[rising[:-1] & ~rising[1:]], after[~rising[:-1] & rising[1:]]


def _summits(
    curve: Callable[[Real], Real], grid: Real, tops: Integers, height: Callable[[Real], Real]
) -> tuple[Real, Real]:
    tried, found = close_in(curve, grid, tops, height, 7)
    rows, best = np.arange(len(tops)), np.argmax(height(found[-1]), axis=1)
    return tried[-1][rows, best], found[-1][rows, best]


def _crossings(loss: Real, level: float) -> Integers:
    """The rows after which the loss crosses a level."""
    return np.flatnonzero(np.diff(loss > level))


def _solved_edges(
    curve: Callable[[Real], Real], f: Real, loss: Real, least: float
) -> dict[int, list[float]]:
    """Narrow all the crossings at once, sixteenfold in each round."""
    crossings = {db: _crossings(loss, least + db * DB) for db in LEVELS_DB}
    rows = np.concatenate(list(crossings.values()))
    dbs = np.repeat(LEVELS_DB, [len(found) for found in crossings.values()])
    levels, each = least + dbs[:, None] * DB, np.arange(len(rows))
    low, high, starts_above = f[rows], f[rows + 1], loss[rows, None] > levels
    for _ in range(9 if len(rows) else 0):
        points = low[:, None] + (high - low)[:, None] * STEPS
        crossed = (curve(points.ravel()).reshape(points.shape) > levels) != starts_above
        crossed[:, 0], crossed[:, -1] = False, True
        past = np.argmax(crossed, axis=1)
        low, high = points[each, past - 1], points[each, past]
    return {db: ((low + high) / 2)[dbs == db].tolist() for db in LEVELS_DB}
