"""The judgement of a measurement against the design."""

from math import inf

import numpy as np

from harness.engines import network_loss
from harness.filters import Filter
from harness.inputs.measurements.measurement import Measurement
from harness.verdict.case import Case, Outcome
from harness.verdict.characteristics import DB
from harness.verdict.differences import difference, largest_difference, largest_row
from harness.verdict.floors import floor_shown
from reports.checks import Finding, Remark, note
from reports.text import Loss, say

_FLOOR_SHOWN = (
    "The measurement levels off at {} or a little more, where the design's loss goes on. If that "
    "is the instrument's floor, give --floor {}dB."
)


def as_measured(filter: Filter, measurement: Measurement | None) -> Filter:
    """The filter between the impedances at which it can be compared with the measurement."""
    if measurement and measurement.reference and measurement.one_path:
        return filter.between(*measurement.reference)
    return filter


def judge(case: Case) -> Outcome:
    """Compare the two at the measurement's own frequencies, and no further than the floor."""
    requirements, solution = case.requirements, case.solution
    measurement = requirements.measurement
    if measurement is None or solution.network is None:
        return Outcome()
    design, f = solution.filter, measurement.frequencies
    loss = measurement.loss_between(*design.ends)
    in_table = not requirements.keeps_sweep
    designed = solution.loss(solution.network) if in_table else network_loss(design, f)
    floor = inf if requirements.floor is None else requirements.floor
    gap = difference(np.minimum(loss, floor), np.minimum(designed, floor))

    findings: list[Finding] = [note(words) for words in _notes(measurement, design.ends)]
    if floor < inf:
        words = (
            "Where the design's loss is past the floor of {}, the measurement need only reach it."
        )
        findings.append(Remark(say(words, Loss(floor)), "note"))
    elif shown := floor_shown(loss, designed):
        findings.append(Remark(say(_FLOOR_SHOWN, Loss(shown), round(shown / DB))))
    findings.append(
        largest_difference("measured", f, gap, designed, requirements.measured_tolerance)
    )
    if not in_table:
        return Outcome(findings)
    columns = {"measured_np": loss, "measured_discrepancy_np": gap}
    return Outcome(findings, columns, key_rows=[largest_row(gap)])


def _notes(measurement: Measurement, ends: tuple[float, float]) -> list[str]:
    notes = list(measurement.notes)
    if measurement.one_path:
        notes.append(
            "The file has no S12 and S22, so it cannot be renormalised; the design is computed "
            f"between the file's own {_ohms(ends)}."
        )
    elif measurement.reference and measurement.reference != ends:
        was = _ohms(measurement.reference)
        notes.append(f"The measurement is renormalised from {was} to {_ohms(ends)}.")
    return notes


def _ohms(ends: tuple[float, float]) -> str:
    return f"{ends[0]:g} Ω and {ends[1]:g} Ω"
