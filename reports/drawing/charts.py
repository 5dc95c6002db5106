"""Draw the paper's 19 charts."""

import io
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import AutoMinorLocator, FormatStrFormatter, LogLocator, NullFormatter

from reports.drawing.figure import figure_bytes
from reports.drawing.plot_style import COLOURS
from zobel_core.chart_curves import SUBJECTS, Mark, Panel, panels

_PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.9}


def chart_files(marks: Sequence[Mark] = ()) -> Iterator[tuple[str, bytes]]:
    """The name and the content of an SVG file for each chart, and then of one PDF of them all."""
    book = io.BytesIO()
    with PdfPages(book, metadata={"CreationDate": None}) as pages:
        for number in SUBJECTS:
            figure = _chart(number, [mark for mark in marks if mark.chart == number])
            pages.savefig(figure)
            yield f"chart-{number:02}.svg", figure_bytes(figure, "svg")
    yield "charts.pdf", book.getvalue()


def _chart(number: int, marks: list[Mark]) -> Figure:
    sheets = panels(number)
    figure = Figure(figsize=(11, 8))
    figure.subplots_adjust(left=0.07, right=0.97, bottom=0.07, top=0.9, hspace=0.18)
    figure.suptitle(f"Chart {number}. {SUBJECTS[number]}", fontsize=14)
    for i, panel in enumerate(sheets):
        axes = figure.add_subplot(len(sheets), 1, i + 1)
        _frame(axes, panel)
        (_contours if panel.levels else _curves)(axes, panel)
        for rank, mark in enumerate(marks[:12]):
            _mark(axes, panel, mark, mark.y[i], rank)
    return figure


def _frame(axes: Axes, panel: Panel) -> None:
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, ylim=panel.y_range)
    if panel.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_minor_locator(LogLocator(subs=np.arange(1.0, 10).tolist()))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params(axis="x", nbins=11, steps=[1, 2, 5, 10])
        axes.xaxis.set_minor_locator(AutoMinorLocator())
    axes.set_xlim(round(panel.x[0], 3) if panel.log_x else round(panel.x[0], 2), panel.x[-1] + 5e-4)
    axes.locator_params(axis="y", nbins=11, steps=[1, 2, 5, 10])
    axes.yaxis.set_minor_locator(AutoMinorLocator())
    axes.grid(which="major", color="0.7", linewidth=0.6)
    axes.grid(which="minor", color="0.9", linewidth=0.4)
    axes.set_title(panel.remark, fontsize=10)


def _contours(axes: Axes, panel: Panel) -> None:
    assert panel.levels
    for (name, field), colour, style in zip(
        panel.curves.items(), COLOURS, ("-", "--"), strict=False
    ):
        y = np.linspace(*panel.y_range, len(field))
        lines = axes.contour(
            panel.x, y, field, panel.levels[name], colors=colour, linestyles=style, linewidths=1
        )
        # Loci of A run across the chart and those of cB up it, so each is labelled on its own row.
        spots = []
        for path in filter(len, lines.get_paths()):
            points = np.asarray(path.vertices)
            across = (
                np.abs(points[:, 1] - 0.47 * y[-1]) if name == "cB" else np.abs(points[:, 0] + 0.47)
            )
            if name == "A" and across.min() > 0.01:
                across = np.abs(points[:, 1] - 0.85 * y[-1]) + (points[:, 0] < -0.5)
            spots.append(tuple(points[np.argmin(across)]))
        axes.clabel(lines, fmt="%.2g", fontsize=9, manual=spots)


def _curves(axes: Axes, panel: Panel) -> None:
    low, high = panel.y_range
    heights = (np.array(list(panel.curves.values())) - low) / (high - low)
    across = np.log(panel.x) if panel.log_x else panel.x
    across = (across - across[0]) / (across[-1] - across[0])
    taken: list[tuple[float, float]] = []
    for i, (label, y) in enumerate(panel.curves.items()):
        colour = COLOURS[i % len(COLOURS)]
        axes.plot(panel.x, y, "-" if i < len(COLOURS) else "--", color=colour, linewidth=1.3)
        # Each label goes where its curve stands clearest of the other curves and labels.
        apart = np.fmin.reduce(np.abs(np.delete(heights, i, 0) - heights[i]), axis=0, initial=0.08)
        apart /= np.hypot(1, np.nan_to_num(np.gradient(heights[i], across), nan=1e9)) ** 1.5
        free = (heights[i] > 0.03) & (heights[i] < 0.97) & (across > 0.05) & (across < 0.95)
        for x_taken, y_taken in taken:
            free &= (np.abs(across - x_taken) > 0.07) | (np.abs(heights[i] - y_taken) > 0.05)
        spot = int(np.argmax(np.where(free, apart, -1)))
        taken.append((across[spot], heights[i, spot]))
        axes.text(
            panel.x[spot],
            y[spot],
            label,
            color=colour,
            fontsize=9,
            ha="center",
            va="center",
            bbox=_PAPER,
        )


def _mark(axes: Axes, panel: Panel, mark: Mark, y: float, rank: int) -> None:
    (left, right), (low, high) = axes.get_xlim(), panel.y_range
    spot = float(np.clip(mark.x, left, right)), float(np.clip(y, low, high))
    text = f"{mark.label}: {mark.x:.4g}, {y:.3g}"
    if spot != (mark.x, y):
        text += " (off the chart)"
    share = axes.transLimits.transform(axes.transScale.transform(spot))
    offset = (-14 if share[0] > 0.6 else 14, (-1 if share[1] > 0.7 else 1) * (30 + 20 * rank))
    axes.plot(
        *spot, "o", color="black", markerfacecolor="yellow", markersize=8, clip_on=False, zorder=5
    )
    axes.annotate(
        text,
        spot,
        offset,
        textcoords="offset points",
        ha="right" if share[0] > 0.6 else "left",
        bbox={"facecolor": "lightyellow", "edgecolor": "black"},
        arrowprops={"arrowstyle": "-"},
        zorder=6,
    )
