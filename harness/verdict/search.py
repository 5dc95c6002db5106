"""Search between a sweep's points for the highest value of a curve."""

from collections.abc import Callable
from math import log10, sqrt

import numpy as np

from harness.filters import Filter
from netlists.circuit import Real
from zobel_core.arrays import Integers
from zobel_core.composite import Composite

NEAR_CUTOFF = (0.9, 1.1)  # In the prototype's frequency, in which the cut-off is 1.
STEPS = np.linspace(0, 1, 17)
_ROUNDS = 5
_NARROWEST = 1e-11  # A lossless root is known to about this share of its frequency.


def landmarks(filter: Filter, span: tuple[float, float], density: int = 1) -> Real:
    """A grid over the span that is fine wherever the filter's loss changes fast."""
    grids = [np.array(span), np.geomspace(*span, 60 * density)]
    if filter.composite:
        grids += _of_composite(filter.composite, density)
    else:
        grids += _of_circuit(filter, span, density)
    f = np.unique(np.concatenate(grids))
    return f[(f >= span[0]) & (f <= span[1])]


def _of_composite(composite: Composite, density: int) -> list[Real]:
    halves = sum(section.halves for section in composite.sections)
    # The pass band ripples evenly in the prototype's phase, at most once a half section.
    phases = np.linspace(0, np.pi / 2, min(20 + 6 * halves, 6000) * density)[1:]
    near = np.geomspace(np.clip(composite.d / 100, 1e-11, 1e-5), 0.9, 30 * density)
    poles = np.unique(composite.depth(np.array(composite.poles)).round(9))
    marks = [1.0, *poles[poles < 1e6][:200]]
    borders = np.outer(NEAR_CUTOFF, [1 - 1e-9, 1 + 1e-9]).ravel()
    roots = [np.sin(phases), np.geomspace(1e-3, 1e4, 40 * density), borders]
    roots += [mark * side for mark in marks for side in (1 - near, 1 / (1 - near))]
    special = np.array([*composite.cutoffs, *composite.poles])
    return [composite.frequencies_at(np.concatenate(roots)), special]


def _of_circuit(filter: Filter, span: tuple[float, float], density: int) -> list[Real]:
    """The loss is a sum of logarithms of the distances to the roots.

    So it is smooth over any step that is a small share of the distance to the nearest one.
    """
    roots = filter.roots
    step = 0.6 / sqrt(density) * max(1, len(roots.all) / 200)
    grids = []
    for root in roots.all[roots.all.imag > 0]:
        width = max(abs(root.real), _NARROWEST * root.imag)
        if width < root.imag:
            offsets = width * np.sinh(np.arange(step / 2, np.arcsinh(root.imag / width), step))
            grids += [root.imag - offsets, root.imag + offsets]
    # A value that follows frequency moves the roots, and a long circuit's are not all known.
    is_doubtful = not roots.complete or any(element.law for element in filter.circuit.elements)
    a_decade = (300 if is_doubtful else 8) * density
    return [*grids, np.geomspace(*span, 2 + int(a_decade * log10(span[1] / span[0])))]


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
    tried, found = close_in(curve, grid, tops, np.abs, _ROUNDS)
    return np.append(grid, tried), np.append(values, found)


def close_in(
    curve: Callable[[Real], Real],
    grid: Real,
    tops: Integers,
    height: Callable[[Real], Real],
    rounds: int,
) -> tuple[Real, Real]:
    """Close in on the highest point beside each of the grid's `tops`, eightfold in each round.

    Gives the points tried and the curve's values, by round, by top and by step.
    """
    low, high = grid[np.maximum(tops - 1, 0)], grid[np.minimum(tops + 1, len(grid) - 1)]
    tried, found = np.empty((2, rounds, len(tops), len(STEPS)))
    rows = np.arange(len(tops))
    for round in range(rounds if len(tops) else 0):
        f = tried[round] = np.minimum(low[:, None] + (high - low)[:, None] * STEPS, high[:, None])
        found[round] = curve(f.ravel()).reshape(f.shape)
        best = np.argmax(height(found[round]), axis=1)
        low, high = f[rows, np.maximum(best - 1, 0)], f[rows, np.minimum(best + 1, len(STEPS) - 1)]
    return tried, found
