"""The judgement of a measurement against the design, and the d that fits it best."""

from dataclasses import dataclass, replace

import numpy as np

from harness.engines import network_loss
from harness.filters import Filter
from harness.inputs.measurements.measurement import Measurement
from harness.verdict.case import Case, Outcome
from harness.verdict.differences import difference, largest_difference, largest_row
from netlists.circuit import Real
from netlists.solvers import cascade
from reports.checks import Finding, Remark, note
from reports.records import Fact
from reports.text import say

_LARGEST_D = 0.5
_POOR_FIT = 0.01


@dataclass(frozen=True)
class BestFit:
    """The coils' dissipation that fits the measurement best."""

    d: float

    def as_json(self) -> dict[str, object]:
        """The key `best_fit_d`."""
        return {"best_fit_d": self.d}


def as_measured(filter: Filter, measurement: Measurement | None) -> Filter:
    """The filter between the impedances at which it can be compared with the measurement."""
    if measurement and measurement.reference and measurement.one_path:
        return filter.between(*measurement.reference)
    return filter


def judge(case: Case) -> Outcome:
    """Compare the measurement with the network, at the measurement's own frequencies."""
    measurement, solution = case.requirements.measurement, case.solution
    if measurement is None or solution.network is None:
        return Outcome()
    design, f = solution.filter, measurement.frequencies
    loss = measurement.loss_between(*design.ends)
    in_table = not case.requirements.keeps_sweep
    gap = difference(loss, solution.loss(solution.network) if in_table else network_loss(design, f))
    findings: list[Finding] = [note(words) for words in _notes(measurement, design.ends)]
    findings.append(largest_difference("measured", f, gap, case.requirements.measured_tolerance))
    facts: list[Fact] = []
    if design.composite:
        model = (case.requirements.own_built or design).between(*design.ends)
        d, misfit = best_d(model, f, loss)
        facts.append(BestFit(d))
        findings.append(_fit_finding(d, misfit, design.composite.d))
    if not in_table:
        return Outcome(findings, facts=facts)
    columns = {"measured_np": loss, "measured_discrepancy_np": gap}
    return Outcome(findings, columns, facts, key_rows=[largest_row(gap)])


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


def best_d(filter: Filter, f: Real, loss: Real) -> tuple[float, float]:
    """The d, and the rms misfit of |S21| that it leaves. A noise floor weighs little in |S21|."""
    step = len(f) // 5000 + 1
    f, target, circuit = f[::step], np.exp(-loss[::step]), filter.circuit

    def misfit(d: float) -> float:
        trial = replace(circuit, dissipation=replace(circuit.dissipation, d=d))
        return float(np.mean((np.exp(-cascade.solve(trial, filter.stages, f).loss) - target) ** 2))

    grid = np.append(0, np.geomspace(1e-5, _LARGEST_D, 30))
    for _ in range(14):
        best = int(np.argmin([misfit(d) for d in grid]))
        found = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 7)
    return found, misfit(found) ** 0.5


def _fit_finding(d: float, misfit: float, designed: float) -> Remark:
    quality = f"Q = {1 / d:.4g}" if d > 1e-9 else "lossless"
    words = "It is fitted best by d = {:.4g} ({}), where the design has {:.4g}."
    text = say(words, d, quality, designed)
    if misfit > _POOR_FIT:
        words = "{} That still leaves |S21| off by {:.2g} rms, so more than d differs."
        text = say(words, text, misfit)
    return Remark(text)
