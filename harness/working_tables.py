"""The paper's Tables I to III for any filter, and one frequency worked step by step."""

from dataclasses import replace

import numpy as np

from harness.descriptions.description import Description
from harness.engines import run
from netlists.circuit import Real
from reports.records import Columns, Result
from reports.text import Unit, hz, printable
from zobel_core.chart_method import equations_of
from zobel_core.chart_rule import NO_CHART
from zobel_core.domino import image_name
from zobel_core.working import EndStep, SectionStep, Working, working

TITLES = {
    1: "Table I, U and V",
    2: "Table II, transfer constants",
    3: "Table III, reflection coefficients and interaction factor",
}


def as_table(result: Result, description: Description, number: int) -> Result:
    """A check's result, showing Table I, II or III in place of Table IV."""
    f = result.columns["frequency_hz"]
    with np.errstate(all="ignore"):
        steps = working(description.design, f)
    columns = {"frequency_hz": f, **(_variables, _transfer, _reflections)[number - 1](steps)}
    return replace(result, name=f"{result.name}: {TITLES[number]}", columns=columns, brief=())


def _settled(values: Real) -> Real:
    """A lossless filter is solved with a vanishing d, whose traces are really 0 and inf."""
    size = np.abs(values)
    return np.where(size < 1e-20, 0.0, np.where(size > 1e20, np.copysign(np.inf, values), values))


def _variables(steps: Working) -> Columns:
    columns = {"U_k": steps.U_k, "V_k": steps.V_k}
    for step in steps.sections:
        columns |= {f"U_{step.number}": step.reading.U, f"V_{step.number}": step.reading.V}
    return {name: _settled(values) for name, values in columns.items()}


def _transfer(steps: Working) -> Columns:
    columns = {}
    for step in steps.sections:
        columns[f"A_{step.number}_np"] = step.count * step.reading.A
        columns[f"B_{step.number}_rad"] = step.count * step.B
    charts = {f"chart_for_A_{step.number}": step.reading.chart for step in steps.sections}
    return {**columns, "D_np": steps.terms.transfer, "S_rad": steps.S, **charts}


def _reflections(steps: Working) -> Columns:
    columns: dict[str, Real] = {}
    charts = {}
    for name, end in zip("ab", steps.ends, strict=True):
        columns |= {f"G_{name}_np": _matched(end.reading.G), f"H_{name}_rad": end.H}
        charts[f"chart_for_L_{name}"] = end.reading.loss_chart
        charts[f"chart_for_G_{name}"] = end.reading.reflection_chart
    return {**columns, "P_np": _matched(steps.P), "Q_rad": steps.Q, **charts}


def _matched(G: Real) -> Real:
    """A perfect match has no reflection, and so an infinite G."""
    return np.where(G > 300, np.inf, G)


def worked_text(description: Description, steps: Working, frequency: float, unit: Unit) -> str:
    """The calculation at one frequency, for a reader who has the paper open."""

    def loss(nepers: float) -> str:
        return f"{nepers * unit.per_neper:z.4f} {unit.symbol}"

    terms = {name: float(values[0]) for name, values in steps.terms.by_name().items()}
    chart, network = (
        run(name, description, np.array([frequency]))["loss"][0] for name in ("chart", "abcd")
    )
    lines = [
        f"{printable(description.name)}, at {hz(frequency)}",
        f"The charts are read with negligible = {description.design.negligible:g}.",
        "",
        "1. The constant-k prototype, by (21) to (24)",
        f"   Uk = {_settled(steps.U_k)[0]:.4g}, Vk = {_settled(steps.V_k)[0]:.4g}",
        "",
        "2. Transfer loss, from each section's U and V, by (9) and (26)",
        *(line for step in steps.sections for line in _section_lines(step)),
        f"   T = D + iS, with D = {terms['transfer']:.4f} and S = {steps.S[0]:z.3f}",
        f"   Lt = D = {loss(terms['transfer'])}",
    ]
    for number, (name, where, end) in enumerate(
        zip("ab", ("source", "load"), steps.ends, strict=True), 3
    ):
        lines += ["", f"{number}. The {where} end: {_end_name(end)}"]
        for_loss, for_reflection = equations_of(end.end)
        read_from = _read_from(end.reading.loss_chart[0], for_loss)
        lines += [f"   {read_from}: L{name} = {loss(end.reading.loss[0])}"]
        reflection = f"G = {_matched(end.reading.G)[0]:z.3f}, H = {end.charted_H[0]:z.3f}"
        lines += [f"   {_read_from(end.reading.reflection_chart[0], for_reflection)}: {reflection}"]
        if end.end.side == "series":
            lines += [f"   a series end adds π, by (43) and (46): H = {end.H[0]:z.3f}"]
    lines += [
        "",
        "5. Interaction loss, by (40)",
        f"   P = Ga + Gb + 2D = {_matched(steps.P)[0]:z.3f}, Q = Ha + Hb + 2S = {steps.Q[0]:z.3f}",
        f"   chart 19: Lr = {loss(terms['interaction'])}",
        "",
        "6. The sum, by (7)",
        f"   L = Lt + La + Lb + Lr = {loss(chart)}",
        f"   The network gives {loss(network)}.",
    ]
    return "\n".join(lines) + "\n"


def _section_lines(step: SectionStep) -> list[str]:
    read, shape = step.reading, step.shape
    kind = (
        "general band-pass"
        if shape.poles
        else "constant k"
        if shape.m == 1
        else f"m = {shape.m:.4g}"
    )
    by_formula = "" if read.chart[0] in (1, 2, 3) else " by (18)"
    U, V = _settled(read.U)[0], _settled(read.V)[0]
    return [
        f"   section {step.number} ({kind}): U = {U:.4g}, V = {V:.4g}",
        f"     {_read_from(read.chart[0], '(17)')}: A = {read.A[0]:.4f}; "
        f"B = {step.B[0]:z.3f}{by_formula}",
        f"     T takes {step.count:g} × (A + iB)",
    ]


def _end_name(step: EndStep) -> str:
    end = step.end
    return f"x-{end.side}, x = {end.x:g}" if end.x != 0.5 else image_name(end.side, end.shape)


def _read_from(chart: int, equation: str) -> str:
    return f"no chart holds, so by {equation}" if chart == NO_CHART else f"chart {chart}"
