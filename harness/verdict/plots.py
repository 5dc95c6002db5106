"""The main plots of a check. They are computed only when a page or a figure is asked for."""

import numpy as np

from harness.engines import network_loss, run
from harness.filters import Filter
from harness.inputs.requirements import Requirements
from harness.verdict.search import NEAR_CUTOFF, landmarks
from netlists.circuit import Real
from reports.records import Columns, Curve, Mask, Plot
from zobel_core.composite import Composite


def of_check(filter: Filter, requirements: Requirements, columns: Columns) -> list[Plot]:
    """The loss, and a close-up of the pass band."""
    rows = columns["frequency_hz"]
    f = smooth_grid(filter, rows)
    curves = [Curve("network", network_loss(filter, f))]
    if "chart_np" in columns:
        curves.append(Curve("chart", run("chart", filter, f).loss, "dashed"))
    if built := requirements.built:
        if requirements.measurement and requirements.measurement.one_path:
            built = built.between(*filter.ends)
        curves.append(Curve("built", network_loss(built, f)))
    if "measured_np" in columns:
        curves.append(Curve("measured", at_rows(f, rows, columns["measured_np"]), "dots"))
    plots = [Plot("Transmission loss", f, tuple(curves), masks=requirements.masks)]
    if filter.composite and filter.composite.transmits(f).sum() > 1:
        plots.append(_pass_band(filter.composite, f, curves, requirements.masks))
    return plots


def _pass_band(composite: Composite, f: Real, curves: list[Curve], masks: tuple[Mask, ...]) -> Plot:
    passing = composite.transmits(f)
    band = slice(np.argmax(passing), len(f) - np.argmax(passing[::-1]))
    near = [Curve(c.label, np.where(passing, c.y, np.nan)[band], c.style) for c in curves]
    ceilings = tuple(mask for mask in masks if not mask.is_minimum)
    inner = composite.depth(f) < NEAR_CUTOFF[0]
    top = 2.5 * max(np.fmax.reduce(curve.y[inner], initial=0) for curve in curves) or np.inf
    return Plot("The pass band", f[band], tuple(near), masks=ceilings, top=top)


def smooth_grid(filter: Filter, rows: Real) -> Real:
    """The rows' frequencies, and enough between them to draw a curve."""
    if len(rows) > 2000:
        return np.unique(rows)
    low, high = float(rows.min()), float(rows.max())
    if low == high:
        low, high = low / 2, high * 2
    extra = np.concatenate([landmarks(filter, (low, high)), np.geomspace(low, high, 300)])
    return np.union1d(rows, [float(f"{f:.6g}") for f in extra[(extra > low) & (extra < high)]])


def at_rows(f: Real, rows: Real, values: Real) -> Real:
    """Values known at some of the frequencies f, with NaN at the others."""
    spread = np.full(len(f), np.nan)
    spread[np.searchsorted(f, rows)] = values
    return spread
