"""A plot as an SVG, PDF or PNG file."""

import io
import warnings

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from reports.drawing.plot_style import COLOURS, DASHES, is_log_x, thinned, y_range
from reports.records import Plot
from reports.text import Unit, printable


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """A figure's file, the same every time."""
    stream = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with (
        mpl.rc_context({"svg.hashsalt": "zobel", "svg.fonttype": "none"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
        figure.savefig(stream, format=kind, dpi=150, metadata=undated)
    return stream.getvalue()


def draw(plot: Plot, title: str, unit: Unit, kind: str) -> bytes:
    """One plot, with its losses in the given unit."""
    plot, scale = thinned(plot), 1 if plot.y_unit is not None else unit.per_neper
    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.add_subplot()
    low, high = y_range(plot)
    for i, curve in enumerate(plot.curves):
        y = np.minimum(curve.y, 4 * high) * scale
        dashes = (0, DASHES[i % len(DASHES)]) if curve.style == "dashed" else "-"
        look = {"marker": "os^D"[i % 4], "linestyle": "", "markersize": 3}
        style = look if curve.style == "dots" else {"linestyle": dashes, "linewidth": 1.4}
        axes.plot(plot.x, y, label=curve.label, color=COLOURS[i % len(COLOURS)], **style)
    for i, mask in enumerate(plot.masks):
        span, edge = (
            np.clip([mask.start, mask.stop], *plot.x[[0, -1]]),
            low if mask.is_minimum else high,
        )
        label = "outside the mask" if i == 0 else None
        axes.fill_between(
            span, mask.level * scale, edge * scale, color="0.5", alpha=0.25, label=label
        )
    symbol = unit.symbol if plot.y_unit is None else plot.y_unit
    axes.set(xscale="log" if is_log_x(plot) else "linear", yscale="log" if plot.log_y else "linear")
    axes.set(xlabel=plot.x_label, ylabel=f"{plot.y_label} ({symbol})" if symbol else plot.y_label)
    axes.set_ylim(low * scale, high * scale)
    axes.margins(x=0)
    if is_log_x(plot) and plot.x[-1] < 1000 * plot.x[0]:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if plot.x_unit:
        axes.xaxis.set_major_formatter(EngFormatter(plot.x_unit))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_title(printable(title), parse_math=False)
    axes.grid(which="both", color="0.9")
    axes.set_axisbelow(True)
    axes.legend()
    return figure_bytes(figure, kind)
