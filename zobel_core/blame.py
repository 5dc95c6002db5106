"""Split the chart method's error among the four terms, and name the chart behind most of it."""

from dataclasses import dataclass

import numpy as np

from zobel_core.arrays import Real
from zobel_core.chart_method import Readings, paper_terms, read_all
from zobel_core.chart_rule import NO_CHART
from zobel_core.composite import Composite
from zobel_core.image import image_terms
from zobel_core.terms import TERM_NAMES, Terms
from zobel_core.variables import prototype


@dataclass(frozen=True)
class Cause:
    """A discrepancy, its four parts, the largest one, and the chart behind that one.

    `chart` is None where the formulae in full are about as far off as the charts.
    """

    frequency: float
    discrepancy: float
    parts: dict[str, float]
    term: str
    chart: int | None


def split(composite: Composite, f: Real) -> dict[str, Real]:
    """Each term by the charts, less the exact one. The four add up to the discrepancy."""
    return _less_exact(composite, f, paper_terms(composite, f, charts=True))


def _less_exact(composite: Composite, f: Real, chart: Terms) -> dict[str, Real]:
    if composite.lossless:  # The charts neglect nothing, and infinite terms would leave noise.
        return dict.fromkeys(TERM_NAMES, np.zeros(len(f)))
    exact = image_terms(composite, f)
    return {name: values - getattr(exact, name) for name, values in chart.by_name().items()}


def causes(composite: Composite, f: Real, discrepancies: Real) -> list[Cause]:
    """The cause of each discrepancy, at its frequency."""
    k, transmits = prototype(composite, f), composite.transmits(f)
    charts, in_full = (read_all(composite, k, transmits, rho) for rho in (composite.negligible, 0))
    chart, formula = charts.terms.by_name(), in_full.terms.by_name()
    parts = np.array(list(_less_exact(composite, f, charts.terms).values()))
    by_charts = np.array([chart[name] - formula[name] for name in TERM_NAMES])
    suspects = _charts_behind(composite, charts, in_full)
    found = []
    for i, discrepancy in enumerate(discrepancies.tolist()):
        term = int(np.argmax(parts[:, i] * np.sign(discrepancy)))
        charted = abs(by_charts[term, i]) > abs(parts[term, i] - by_charts[term, i])
        number = int(suspects[term, i]) if charted and not composite.lossless else NO_CHART
        shares = dict(zip(TERM_NAMES, parts[:, i].tolist(), strict=True))
        found.append(Cause(float(f[i]), discrepancy, shares, TERM_NAMES[term], number or None))
    return found


def _charts_behind(composite: Composite, charts: Readings, in_full: Readings) -> Real:
    """For each term, the chart whose reading is furthest from its formula."""
    errors = np.zeros((2, len(charts.terms.transfer)))  # Of D, from chart 4 and from chart 5.
    for section in composite.sections:
        read, full = charts.sections[section.shape], in_full.sections[section.shape]
        errors += np.array([read.chart_4, read.chart_5]) * (read.A - full.A) * section.halves
    transfer = 4 + np.argmax(np.abs(errors), axis=0)
    terminals, numbers, shifts = [], [transfer], [np.abs(errors.sum(axis=0))]
    for end in composite.ends:
        near, exact = charts.ends[end], in_full.ends[end]
        terminals.append(near.loss_chart)
        numbers.append(np.where(near.reflection_chart, near.reflection_chart, near.loss_chart))
        with np.errstate(over="ignore"):  # The share by which the reflection is off.
            shifts.append(np.abs(np.exp(exact.G - near.G) * near.turn - exact.turn))
    return np.array([transfer, *terminals, np.choose(np.argmax(shifts, axis=0), numbers)])
