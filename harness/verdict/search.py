"""Search between a sweep's points for the highest value of a curve."""

from collections.abc import Callable

import numpy as np

from harness.filters import Filter
from netlists.circuit import Real
from netlists.stages import Arm, elements_of
from zobel_core.arrays import Integers

NEAR_CUTOFF = (0.9, 1.1)  # In the prototype's frequency, in which the cut-off is 1.
_ROUNDS, _STEPS = 5, np.linspace(0, 1, 17)


def landmarks(filter: Filter, span: tuple[float, float], density: int = 1) -> Real:
    """A grid over the span that is fine wherever the filter's loss changes fast."""
    grids = [np.array(span), np.geomspace(*span, 60 * density)]
    if composite := filter.composite:
        halves = sum(section.halves for section in composite.sections)
        # The pass band ripples evenly in the prototype's phase, at most once a half section.
        phases = np.linspace(0, np.pi / 2, min(20 + 6 * halves, 6000) * density)[1:]
        near = np.geomspace(np.clip(composite.d / 100, 1e-11, 1e-5), 0.9, 30 * density)
        poles = np.unique(composite.depth(np.array(composite.poles)).round(9))
        marks = [1.0, *poles[poles < 1e6][:200]]
        borders = np.outer(NEAR_CUTOFF, [1 - 1e-9, 1 + 1e-9]).ravel()
        roots = [np.sin(phases), np.geomspace(1e-3, 1e4, 40 * density), borders]
        roots += [mark * side for mark in marks for side in (1 - near, 1 / (1 - near))]
        grids += [composite.frequencies_at(np.concatenate(roots))]
        grids += [np.array([*composite.cutoffs, *composite.poles])]
    f = np.unique(np.concatenate(grids))
    return f[(f >= span[0]) & (f <= span[1])]


def resonances(filter: Filter) -> Real:
    """Where a coil and a capacitor of one arm resonate: a circuit's poles, as built."""
    found: set[float] = set()
    for stage in filter.stages:
        parts = elements_of(stage)[:8] if isinstance(stage, Arm) else []
        coils, capacitors = ([e.value for e in parts if e.kind == kind] for kind in "LC")
        found |= {abs(L * C) for L in coils for C in capacitors}
    return 1 / (2 * np.pi * np.sqrt(sorted(found)))


def climb(
    curve: Callable[[Real], Real],
    grid: Real,
    peaks: int,
    region: Callable[[Real], Integers] | None = None,
) -> tuple[Real, Real]:
    """Close in on the grid's highest peaks of |curve|, in each region. Gives all points tried.

    It needs no slope, so it finds the edge of a step too, as where one chart gives way to another.
    """
    values = curve(grid)
    size = np.pad(np.abs(values), 1, constant_values=-1)
    tops = np.flatnonzero((size[1:-1] >= size[:-2]) & (size[1:-1] >= size[2:]))
    tops = tops[np.argsort(-size[tops + 1], kind="stable")]
    regions = region(grid[tops]) if region else np.zeros(len(tops))
    tops = np.concatenate([tops[:0], *(tops[regions == r][:peaks] for r in np.unique(regions))])
    low, high = grid[np.maximum(tops - 1, 0)], grid[np.minimum(tops + 1, len(grid) - 1)]
    tried, found, rows = [grid], [values], np.arange(len(tops))
    for _ in range(_ROUNDS if len(tops) else 0):
        f = np.minimum(low[:, None] + (high - low)[:, None] * _STEPS, high[:, None])
        tried.append(f.ravel())
        found.append(curve(f.ravel()))
        best = np.argmax(np.abs(found[-1]).reshape(f.shape), axis=1)
        low, high = f[rows, np.maximum(best - 1, 0)], f[rows, np.minimum(best + 1, len(_STEPS) - 1)]
    return np.concatenate(tried), np.concatenate(found)
