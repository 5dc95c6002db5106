"""The finding: how far the chart method is off, where, and why."""

from dataclasses import dataclass

import numpy as np

from harness.descriptions.description import Description
from harness.engines import run_raw
from harness.verdict.agreement import AGREEMENT
from harness.verdict.search import NEAR_CUTOFF, climb, landmarks
from netlists.circuit import Real
from reports.records import Finding
from reports.text import Loss, Text, counted, hz, say
from zobel_core.arrays import Integers
from zobel_core.blame import Cause, causes
from zobel_core.chart_curves import SUBJECTS
from zobel_core.chart_method import has_chart
from zobel_core.composite import Composite
from zobel_core.switches import chart_switches
from zobel_core.unread import Unread, unread_charts

_MOST_NAMED = 4
REGIONS = ("pass_band", "near_cutoff", "stop_band")
TERM_WORDS = {
    "transfer": "transfer",
    "terminal_a": "source end",
    "terminal_b": "load end",
    "interaction": "interaction",
}


@dataclass(frozen=True)
class Worst:
    """The largest discrepancy at the rows, over their whole range, and in each region."""

    at_rows: Cause
    in_range: Cause
    by_region: dict[str, Cause]


def regions(composite: Composite, f: Real) -> Integers:
    """Indices into REGIONS."""
    return np.digitize(composite.depth(f), NEAR_CUTOFF)


def find_worst(description: Description, f: Real, discrepancy: Real) -> Worst:
    """Search the rows, and between them."""
    composite, span = description.design, (float(f.min()), float(f.max()))
    row = int(np.argmax(np.nan_to_num(np.abs(discrepancy))))
    tried, values = f[[row]], discrepancy[[row]]
    if not composite.lossless:  # Without dissipation the charts are exact, and checked as such.

        def curve(at: Real) -> Real:
            return (
                run_raw("chart", description, at)["loss"]
                - run_raw("image", description, at)["loss"]
            )

        grid = landmarks(description, span)
        grid = np.union1d(grid, chart_switches(composite, grid))
        between = climb(curve, grid, 4, lambda at: regions(composite, at))
        tried, values = np.append(tried, between[0]), np.append(values, between[1])
    size, region = np.nan_to_num(np.abs(values)), regions(composite, tried)
    present = np.unique(region)
    scopes = [size, *(np.where(region == r, size, -1) for r in present)]
    picks = [0, *(int(np.argmax(scope)) for scope in scopes)]
    at_rows, in_range, *rest = causes(composite, tried[picks], values[picks])
    return Worst(at_rows, in_range, {REGIONS[r]: c for r, c in zip(present, rest, strict=True)})


def findings(description: Description, worst: Worst, tolerance: float | None) -> list[Finding]:
    """Explain the discrepancy, and judge it if there is a tolerance."""
    composite, over_range = description.design, description.sweep.spacing is not None
    judged = worst.in_range if over_range else worst.at_rows
    found = []
    if not composite.lossless:
        found.append(Finding(_explained(composite, judged)))
        if worst.in_range.frequency != judged.frequency:
            words = "Between the listed frequencies it is worse. {}"
            found.append(Finding(say(words, _explained(composite, worst.in_range))))
    for end, where in zip(composite.ends, ("source", "load"), strict=True):
        if not has_chart(end):
            words = "No chart covers the {} end, so it takes the general terminal factor."
            found.append(Finding(say(words, where), "note"))
    if tolerance is not None:
        scope = "over the whole range" if over_range else "at the listed frequencies"
        if abs(judged.discrepancy) > tolerance + AGREEMENT and not composite.lossless:
            words = "The chart method is off by {}, past the tolerance of {} (judged {})."
            found.append(Finding(say(words, located(judged), Loss(tolerance), scope), "failure"))
        else:
            words = "The tolerance of {} is met, judged {}."
            found.append(Finding(say(words, Loss(tolerance), scope)))
    return found


def rule_notes(composite: Composite, f: Real) -> list[Finding]:
    """The rule that the charts were read by, and where it left no chart to read."""
    rule = say("The charts are read with negligible = {:g}.", composite.negligible)
    notes = [Finding(rule, "note", for_folder=True)]
    if not composite.lossless and (unread := unread_charts(composite, f)):
        count = int(np.any([item.where for item in unread], axis=0).sum())
        words = "In {} no chart holds for {}."
        notes.append(Finding(say(words, counted(count, "row"), _with_equations(unread)), "note"))
    return notes


def located(cause: Cause) -> Text:
    """A discrepancy and its frequency."""
    return say("{} at {}", Loss(cause.discrepancy, signed=True), hz(cause.frequency))


def as_facts(cause: Cause) -> dict[str, object]:
    """A cause as JSON has it."""
    return {
        "frequency_hz": cause.frequency,
        "discrepancy_np": cause.discrepancy,
        **{f"{term}_np": part for term, part in cause.parts.items()},
        "term": cause.term,
        "chart": cause.chart,
    }


def _explained(composite: Composite, cause: Cause) -> Text:
    parts = [
        say("{} {}", TERM_WORDS[t], Loss(round(p, 7) + 0.0, signed=True))
        for t, p in cause.parts.items()
    ]
    if cause.chart:
        blame = f"chart {cause.chart} ({SUBJECTS[cause.chart]})"
    else:
        blame = "the paper's taking z1k z2k as R², which dissipation upsets"
    words = "The {} splits into {}, {}, {} and {}. The main cause is {}."
    text = say(words, located(cause), *parts, blame)
    if unread := unread_charts(composite, np.array([cause.frequency])):
        return say("{} No chart holds there for {}.", text, _with_equations(unread))
    return text


def _with_equations(unread: list[Unread]) -> str:
    words = [f"{item.quantity}, which is by {item.equations}" for item in unread[:_MOST_NAMED]]
    if len(unread) > _MOST_NAMED:
        words.append(f"{len(unread) - _MOST_NAMED} more")
    return "; nor for ".join(words)
