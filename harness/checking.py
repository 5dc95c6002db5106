"""One cross-check: run the engines, and put the judgements together into a result."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from math import inf, pi

import numpy as np
from numpy.typing import ArrayLike

from harness import curves
from harness.descriptions.description import Description
from harness.engines import ENGINES, Answer, WrongLength, engine_names, require_ngspice, run
from harness.errors import EngineError, InputError
from harness.measurements import Measurement
from harness.sweeps import Sweep, listed_sweep
from harness.verdict import agreement, built, discrepancy, masks, measured
from harness.verdict.contribution import Contribution, difference
from netlists import ngspice_process
from netlists.circuit import Real
from reports.records import Columns, Finding, Result
from reports.text import Loss, Text, counted, listed, say
from zobel_core.terms import TERM_NAMES

_DELAY_STEP = 1e-6  # Group delay is the slope of the phase over this share of the frequency.


@dataclass(frozen=True)
class Options:
    """What a check takes besides the description. Each None leaves the description's own."""

    engines: list[str] | None = None
    sweep: Sweep | None = None
    tolerance: float | None = None
    phase: bool = False
    built: Description | None = None
    built_tolerance: float | None = None
    measurement: Measurement | None = None
    measured_tolerance: float | None = None


def check(
    description: Description,
    engines: str | Iterable[str] | None = None,
    frequencies: ArrayLike | None = None,
    *,
    phase: bool = False,
    negligible: float | None = None,
) -> Result:
    """Cross-check a filter. By default every engine that can runs, at the description's sweep.

    Raises InputError for a bad argument, and EngineError if an engine that was named cannot run.
    """
    names = None if engines is None else engine_names(engines)
    sweep = None if frequencies is None else listed_sweep(frequencies)
    return run_check(description.read_with(negligible), Options(names, sweep, phase=phase))


def run_check(design: Description, options: Options) -> Result:
    """The whole check, with any built or measured filter beside the design."""
    measurement = options.measurement
    sweep = listed_sweep(measurement.frequencies) if measurement else options.sweep
    design = replace(design, sweep=sweep) if sweep else design
    subject = measured.as_measured(design, measurement) if measurement else design
    f, total = design.sweep.frequencies, Contribution()
    notes = [*design.notes, *["0 Hz is left out."] * design.sweep.without_zero]
    total.findings += [Finding(say("{}", note), "note") for note in notes]
    names = usable_engines(subject, options.engines, total.findings)

    answers, agreed = solve_and_judge(subject, f, names, phase=options.phase)
    total.findings += agreed.findings
    total.columns = _engine_columns(f, answers)
    network = answers[agreed.network]["loss"][: len(f)] if agreed.network else None
    chart = _chart_part(subject, total, network, agreed.held, options)
    as_built = options.built or built.from_parts(design)
    total.add(masks.judge(design, as_built))
    if options.built_tolerance is not None and not as_built:
        raise InputError(f"{design.source}: --built-tolerance needs --netlist or a [build] table")
    if (as_built or measurement or options.phase) and not any(ENGINES[n].exact for n in names):
        raise InputError("--engines: this comparison needs the network's loss; add abcd")
    if as_built and network is not None:
        if subject is not design:
            as_built = as_built.between(subject.circuit.source, subject.circuit.load)
        total.add(_built_part(subject, as_built, names, network, options.built_tolerance))
    if measurement and network is not None:
        total.add(measured.compare(design, measurement, network, options.measured_tolerance))
    if options.phase and agreed.network:
        total.columns |= _phase_columns(f, answers[agreed.network])

    return Result(
        design.name,
        say("{}{}.", agreed_text(agreed, len(f)), chart) if agreed.held else say(""),
        total.columns,
        tuple(total.findings),
        source=design.source,
        brief=_brief(total.columns),
        key_rows=_key_rows(subject, total),
        facts={"worst": None, "worst_in_range": None}
        | {"engines": list(answers), "engines_agree": agreed.held}
        | total.facts
        | {"masks": total.margins},
        tables=total.tables,
        plots=partial(curves.of_check, subject, as_built, total.columns),
        circuit=design.circuit,
        versions={"ngspice": ngspice_process.version()} if "ngspice" in answers else {},
    )


def usable_engines(
    description: Description, asked: list[str] | None, findings: list[Finding]
) -> list[str]:
    """The engines to run. Only ngspice may be missing, and only if it was not asked for."""
    possible = [name for name, e in ENGINES.items() if e.network or description.composite]
    if impossible := [name for name in asked or () if name not in possible]:
        raise EngineError(
            f"{description.source}: {listed(impossible)} cannot run on a bare netlist, which "
            f"has no sections; choose from {', '.join(possible)}"
        )
    names = asked or possible
    if "ngspice" in names:
        try:
            require_ngspice()
        except EngineError as error:
            if asked:
                raise
            findings.append(Finding(say("ngspice did not run."), "caveat"))
            findings.append(Finding(say("{}.", error), "note"))
            return [name for name in names if name != "ngspice"]
    return names


def solve_and_judge(
    description: Description, f: Real, names: list[str], *, phase: bool = False
) -> tuple[dict[str, Answer], agreement.Agreement]:
    """Each engine's answer, and whether they agree.

    With `phase` the answers go on past f, to a step below and a step above each frequency, so
    that the slope of the phase is cross-checked too.
    """
    if phase:
        f = np.concatenate([f, f * (1 - _DELAY_STEP), f * (1 + _DELAY_STEP)])
    answers, short = {}, []
    for name in names:
        try:
            answers[name] = run(name, description, f, phase=phase)
        except WrongLength as error:
            short.append(Finding(say("{}", error), "failure"))
    agreed = agreement.judge(description, f, answers)
    return answers, replace(agreed, findings=short + agreed.findings)


def agreed_text(agreed: agreement.Agreement, points: int) -> Text:
    """How closely the exact engines agree, with no full stop."""
    where = counted(points, "frequency", "frequencies")
    if len(agreed.engines) < 2:
        return say("Fewer than two exact engines ran, so none was cross-checked at its {}", where)
    gap = Loss(max(agreed.gap, 1e-16))
    return say("{} agree to {} at {}", listed(agreed.engines), gap, where)


def _engine_columns(f: Real, answers: dict[str, Answer]) -> dict[str, Real]:
    columns = {"frequency_hz": f.copy()}
    if "chart" in answers:
        columns |= {f"{term}_np": answers["chart"][term][: len(f)] for term in TERM_NAMES}
    return columns | {f"{name}_np": answer["loss"][: len(f)] for name, answer in answers.items()}


def _chart_part(
    subject: Description, total: Contribution, network: Real | None, held: bool, options: Options
) -> Text:
    """Add the discrepancy and its judgement to `total`. Gives the end of the headline."""
    tolerance = subject.tolerance if options.tolerance is None else options.tolerance
    if "chart_np" in total.columns:
        total.facts["negligible"] = subject.design.negligible
        total.findings += discrepancy.rule_notes(subject.design, total.columns["frequency_hz"])
    if network is None or "chart_np" not in total.columns:
        if options.tolerance is not None and held:
            raise InputError(
                f"{subject.source}: --tolerance judges the chart against the network; give a "
                "description, and run chart and an exact engine"
            )
        if tolerance is not None:
            words = "The tolerance was not judged: it needs the chart and an exact engine."
            total.findings.append(Finding(say(words), "caveat"))
        return say("")
    total.columns["discrepancy_np"] = gap = difference(total.columns["chart_np"], network)
    if not held:  # With the engines at odds, the chart's error means nothing.
        return say("")
    worst = discrepancy.find_worst(subject, total.columns["frequency_hz"], gap)
    total.findings += discrepancy.findings(subject, worst, tolerance)
    total.facts |= {
        "worst": discrepancy.as_facts(worst.at_rows),
        "worst_in_range": discrepancy.as_facts(worst.in_range),
        "worst_by_region": {k: discrepancy.as_facts(c) for k, c in worst.by_region.items()},
    }
    if subject.design.lossless:
        return say("; without dissipation the chart method is exact")
    cause = worst.in_range if subject.sweep.spacing else worst.at_rows
    return say("; the chart method's worst is {}", discrepancy.located(cause))


def _built_part(
    design: Description,
    as_built: Description,
    names: list[str],
    network: Real,
    tolerance: float | None,
) -> Contribution:
    f, solvers = design.sweep.frequencies, [name for name in names if ENGINES[name].network]
    answers, agreed = solve_and_judge(as_built, f, solvers or ["abcd"])
    added = Contribution()
    if agreed.network:
        losses = network, answers[agreed.network]["loss"]
        added = built.compare(design, as_built, f, losses, tolerance)
    added.findings += [replace(x, text=say("As built: {}", x.text)) for x in agreed.findings]
    return added


def _phase_columns(f: Real, answer: Answer) -> dict[str, Real]:
    angle, below, above = answer["angle"].reshape(3, -1)
    known = np.isfinite(answer["loss"][: len(f)])
    delay = np.angle(np.exp(1j * (below - above))) / (4 * pi * f * _DELAY_STEP)
    return {
        "phase_deg": np.where(known, np.angle(np.exp(1j * angle), deg=True), np.nan),
        "group_delay_s": np.where(known, delay, np.nan),
        "return_loss_np": return_loss(answer)[: len(f)],
    }


def return_loss(answer: Answer) -> Real:
    """-ln|S11|, from an answer with phase."""
    with np.errstate(divide="ignore"):
        return -np.log(np.hypot(answer["s11_re"], answer["s11_im"])) + 0.0


def _brief(columns: Columns) -> tuple[str, ...]:
    """Table IV's columns. The other exact engines would only repeat them."""
    hidden = (
        ["formula_np", "image_np", "skrf_np"] if {"chart_np", "abcd_np"} <= set(columns) else []
    )
    if {"built_np", "measured_np", "phase_deg"} & set(columns):
        hidden += ["ngspice_np"] * ("abcd_np" in columns) + [f"{term}_np" for term in TERM_NAMES]
    return tuple(name for name in columns if name not in hidden)


def _key_rows(description: Description, total: Contribution) -> tuple[int, ...]:
    """The rows of the worst discrepancies, the least margins, the cut-offs and the poles."""
    f, composite = total.columns["frequency_hz"], description.composite
    gaps = [values for name, values in total.columns.items() if "discrepancy" in name]
    losses = [values for name, values in total.columns.items() if name[:-3] in ENGINES]
    rows = [np.argmax(np.nan_to_num(np.abs(gap))) for gap in gaps]
    rows += [
        pick(np.nan_to_num(loss, nan=inf))
        for loss in losses[-1:]
        for pick in (np.argmin, np.argmax)
    ]
    marks = [margin["frequency_hz"] for margin in total.margins]
    marks += [*composite.cutoffs, *composite.poles[:12]] if composite else []
    rows += [np.argmin(np.abs(f - mark)) for mark in marks]
    return tuple(dict.fromkeys(map(int, rows)))
