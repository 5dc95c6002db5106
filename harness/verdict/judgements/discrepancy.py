"""The judgement of the chart method: how far it is off, where, and why."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from harness.engines import network_loss, run, run_raw
from harness.filters import Filter
from harness.verdict.case import Case, Outcome
from harness.verdict.chart_words import TERM_WORDS, end_notes, explained, located, rule_notes
from harness.verdict.comparison import AGREEMENT
from harness.verdict.differences import difference, largest_row
from harness.verdict.plots import smooth_grid
from harness.verdict.search import NEAR_CUTOFF, climb, landmarks
from netlists.circuit import Real
from reports.checks import Check, Finding, Remark, verdict_of
from reports.records import Curve, Fact, Plot
from reports.text import Loss, say
from zobel_core.arrays import Integers
from zobel_core.blame import Cause, causes, split
from zobel_core.composite import Composite
from zobel_core.switches import chart_switches

REGIONS = ("pass_band", "near_cutoff", "stop_band")
_WHAT = say("difference from the network")


@dataclass(frozen=True)
class Worst:
    """The largest discrepancy at the rows, over their whole range, and in each region."""

    at_rows: Cause
    in_range: Cause
    by_region: dict[str, Cause]

    def as_json(self) -> dict[str, object]:
        """The keys `worst`, `worst_in_range` and `worst_by_region`."""
        return {
            "worst": _as_json(self.at_rows),
            "worst_in_range": _as_json(self.in_range),
            "worst_by_region": {name: _as_json(cause) for name, cause in self.by_region.items()},
        }


@dataclass(frozen=True)
class NoWorst:
    """The chart method was not compared with the network."""

    def as_json(self) -> dict[str, object]:
        """The keys that every filter has."""
        return {"worst": None, "worst_in_range": None}


@dataclass(frozen=True)
class Rule:
    """The rule that the charts were read by."""

    negligible: float

    def as_json(self) -> dict[str, object]:
        """The key `negligible`."""
        return {"negligible": self.negligible}


def judge(case: Case) -> Outcome:
    """Explain the discrepancy, and check it if there is a tolerance."""
    solution, tolerance = case.solution, case.requirements.tolerance
    filter, composite = solution.filter, solution.filter.composite
    findings: list[Finding] = []
    facts: list[Fact] = []
    if composite and "chart" in solution.answers:
        findings += rule_notes(composite, solution.f)
        facts.append(Rule(composite.negligible))
    if not (composite and "chart" in solution.answers and solution.network):
        if tolerance is not None:
            text = say("The tolerance was not judged: it needs the chart and an exact engine.")
            findings.append(Check("discrepancy", _WHAT, "chart", "not judged", text))
        return Outcome(findings, facts=[*facts, NoWorst()])

    gap = difference(solution.loss("chart"), solution.loss(solution.network))
    columns = {"discrepancy_np": gap}
    if not solution.held:  # With the engines at odds, the chart's error means nothing.
        return Outcome(findings, columns, [*facts, NoWorst()], key_rows=[largest_row(gap)])

    worst = find_worst(filter, solution.f, gap)
    over_range = case.requirements.rows.spacing is not None
    judged = worst.in_range if over_range else worst.at_rows
    if composite.lossless:
        headline = say("without dissipation the chart method is exact")
    else:
        headline = say("the chart method's worst is {}", located(judged))
        findings.append(Remark(explained(composite, judged)))
        if worst.in_range.frequency != judged.frequency:
            words = "Between the listed frequencies it is worse. {}"
            findings.append(Remark(say(words, explained(composite, worst.in_range))))
    findings += end_notes(composite)
    if tolerance is not None:
        findings.append(_check(composite, judged, tolerance, over_range))
    exact = abs(worst.in_range.discrepancy) < AGREEMENT
    return Outcome(
        findings=findings,
        columns=columns,
        facts=[*facts, worst],
        plots=partial(_plots, filter, solution.f),
        key_rows=[largest_row(gap)],
        headline=headline,
        in_short=say("chart exact") if exact else say("chart {}", located(worst.in_range)),
    )


def regions(composite: Composite, f: Real) -> Integers:
    """Indices into REGIONS."""
    return np.digitize(composite.depth(f), NEAR_CUTOFF)


def find_worst(filter: Filter, f: Real, discrepancy: Real) -> Worst:
    """Search the rows, and between them."""
    composite = filter.required_composite()
    row = largest_row(discrepancy)
    tried, values = f[[row]], discrepancy[[row]]
    if not composite.lossless:  # Without dissipation the charts are exact, and checked as such.

        def curve(at: Real) -> Real:
            return run_raw("chart", filter, at).loss - run_raw("image", filter, at).loss

        grid = landmarks(filter, (float(f.min()), float(f.max())))
        grid = np.union1d(grid, chart_switches(composite, grid))
        between, found = climb(curve, grid, 4, partial(regions, composite))
        tried, values = np.append(tried, between), np.append(values, found)
    size = np.nan_to_num(np.abs(values))
    region = regions(composite, tried)
    present = np.unique(region)
    scopes = [size, *(np.where(region == r, size, -1) for r in present)]
    picks = [0, *(int(np.argmax(scope)) for scope in scopes)]
    at_rows, in_range, *rest = causes(composite, tried[picks], values[picks])
    return Worst(at_rows, in_range, {REGIONS[r]: c for r, c in zip(present, rest, strict=True)})


def _check(composite: Composite, cause: Cause, tolerance: float, over_range: bool) -> Check:
    scope = "over the whole range" if over_range else "at the listed frequencies"
    held = composite.lossless or abs(cause.discrepancy) <= tolerance + AGREEMENT
    if held:
        text = say("The tolerance of {} is met, judged {}.", Loss(tolerance), scope)
    else:
        words = "The chart method is off by {}, past the tolerance of {} (judged {})."
        text = say(words, located(cause), Loss(tolerance), scope)
    return Check(
        judgement="discrepancy",
        what=say("{}, {}", _WHAT, scope),
        curve="chart",
        verdict=verdict_of(held),
        text=text,
        bound="at most",
        limit=tolerance,
        found=cause.discrepancy,
        frequency=cause.frequency,
        margin=tolerance - abs(cause.discrepancy),
    )


def _as_json(cause: Cause) -> dict[str, object]:
    return {
        "frequency_hz": cause.frequency,
        "discrepancy_np": cause.discrepancy,
        **{f"{term}_np": part for term, part in cause.parts.items()},
        "term": cause.term,
        "chart": cause.chart,
    }


def _plots(filter: Filter, rows: Real) -> list[Plot]:
    composite = filter.required_composite()
    if composite.lossless:
        return []
    f = smooth_grid(filter, rows)
    whole = Curve("whole", difference(run("chart", filter, f).loss, network_loss(filter, f)))
    parts = [Curve(TERM_WORDS[term], y, "dashed") for term, y in split(composite, f).items()]
    return [Plot("Chart less network, by term", f, (whole, *parts), "Discrepancy")]
