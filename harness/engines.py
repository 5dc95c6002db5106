"""The one table of engines. Each computes a loss by itself, and none calls another."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from harness.descriptions.description import Description
from harness.errors import EngineError, InputError, one_of
from harness.sweeps import checked
from netlists import cascade, ngspice_process
from netlists.circuit import CircuitError, Real, Response, SolverError
from zobel_core.arrays import Flags
from zobel_core.chart_method import paper_terms
from zobel_core.image import image_phase, image_terms

# Arrays over frequency: "loss", perhaps the four terms, and with phase "angle", "s11_re", "s11_im".
Answer = dict[str, Real]

_POINTS_AT_ONCE = 16_384
_EXACTLY = 1e-14


class WrongLength(EngineError):
    """An engine answered with another number of points than it was asked for."""


@dataclass(frozen=True)
class Engine:
    """`exact` engines must agree. `reach` is the largest loss that one can represent, in Np."""

    solve: Callable[[Description, Real, bool], Answer]
    exact: bool = True
    network: bool = True
    reach: float = inf


def _chart(description: Description, f: Real, phase: bool) -> Answer:
    terms = paper_terms(description.design, f, charts=True)
    return {**terms.by_name(), "loss": terms.total}


def _formula(description: Description, f: Real, phase: bool) -> Answer:
    return {"loss": paper_terms(description.design, f, charts=False).total}


def _image(description: Description, f: Real, phase: bool) -> Answer:
    loss = image_terms(description.design, f).total
    return _answer(Response(loss, *image_phase(description.design, f)) if phase else Response(loss))


def _abcd(description: Description, f: Real, phase: bool) -> Answer:
    return _answer(cascade.solve(description.circuit, description.stages, f, phase=phase))


def _ngspice(description: Description, f: Real, phase: bool) -> Answer:
    from netlists import ngspice

    return _answer(ngspice.solve(description.circuit, f, phase=phase))


def _skrf(description: Description, f: Real, phase: bool) -> Answer:
    from netlists import scikit_rf

    return _answer(scikit_rf.solve(description.circuit, description.stages, f, phase=phase))


def _answer(response: Response) -> Answer:
    if response.angle is None or response.s11 is None:
        return {"loss": response.loss}
    s11 = response.s11
    return {"loss": response.loss, "angle": response.angle, "s11_re": s11.real, "s11_im": s11.imag}


# A double underflows at 708 Np, and a solver's inner values do so somewhat sooner.
ENGINES = {
    "chart": Engine(_chart, exact=False, network=False),
    "formula": Engine(_formula, exact=False, network=False),
    "image": Engine(_image, network=False),
    "abcd": Engine(_abcd),
    "ngspice": Engine(_ngspice, reach=650),
    "skrf": Engine(_skrf, reach=650),
}


def engine_names(names: str | Iterable[str]) -> list[str]:
    """The named engines, in the table's order."""
    words = names.split(",") if isinstance(names, str) else names
    chosen = {one_of(str(word), ENGINES, "engine") for word in words if word != ""}
    if not chosen:
        raise InputError(f"no engine is named; choose from {', '.join(ENGINES)}")
    return [name for name in ENGINES if name in chosen]


def require_ngspice() -> None:
    """Raise EngineError, with the cure, if ngspice cannot run here."""
    try:
        ngspice_process.version()
    except SolverError as error:
        raise EngineError(str(error)) from None


def network_column(columns: Collection[str]) -> str | None:
    """The column of a table that stands for the network: a network engine's, or else image's."""
    exact = [name for name, engine in ENGINES.items() if engine.exact and f"{name}_np" in columns]
    return min(
        (f"{name}_np" for name in exact), key=lambda c: not ENGINES[c[:-3]].network, default=None
    )


def loss(
    description: Description,
    frequencies: ArrayLike,
    engine: str = "abcd",
    *,
    negligible: float | None = None,
) -> Real:
    """The loss in nepers at each frequency, by one engine, with no check.

    It is inf on a lossless pole, and NaN where it is beyond what the engine can represent.
    """
    f, name = checked(frequencies), one_of(engine, ENGINES, "engine")
    values = run(name, description.read_with(negligible), f.ravel())["loss"]
    if ENGINES[name].reach < inf:
        values[(values > ENGINES[name].reach) & ~singular(description, f.ravel())] = np.nan
    return values.reshape(f.shape)


def run(name: str, description: Description, f: Real, *, phase: bool = False) -> Answer:
    """One engine's answer, with what is infinite in a lossless filter shown as infinite."""
    answer = run_raw(name, description, f, phase=phase)
    on = singular(description, f)
    if on.any():
        # What an engine returns on a pole is rounding. If the value towers over the engine's own
        # values a billionth to either side, the engine has found the pole there.
        sides = [run_raw(name, description, f[on] * (1 + step)) for step in (-1e-9, 1e-9)]
        for key in sides[0]:
            values, (below, above) = answer[key][on], (side[key] for side in sides)
            values[values > np.maximum(below, above) + 1] = inf
            if key != "loss":  # A term can fall without bound, but not their sum.
                values[values < np.minimum(below, above) - 1] = -inf
            answer[key][on] = values
    return answer


def run_raw(name: str, description: Description, f: Real, *, phase: bool = False) -> Answer:
    """One engine's answer, computed a piece at a time to bound the memory."""
    if (composite := description.composite) and composite.lossless:
        # Exactly on a pole a circuit can fall apart, leaving a node with no equation.
        for pole in composite.poles:
            f = np.where(np.abs(f - pole) < _EXACTLY * pole, pole * (1 + _EXACTLY), f)
    pieces = []
    for start in range(0, len(f), _POINTS_AT_ONCE):
        part = f[start : start + _POINTS_AT_ONCE]
        try:
            with np.errstate(all="ignore"):
                pieces.append(ENGINES[name].solve(description, part, phase))
        except SolverError as error:
            raise EngineError(f"{description.source}: {error}") from None
        except CircuitError as error:
            raise InputError(f"{description.source}: {error}") from None
        if wrong := {np.size(values) for values in pieces[-1].values()} - {len(part)}:
            raise WrongLength(f"{name} returned {min(wrong)} points for {len(part)} frequencies.")
    if len(pieces) == 1:
        return pieces[0]
    return {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}


def singular(description: Description, f: Real) -> Flags:
    """Which frequencies lie, within rounding, on a lossless filter's cut-off or pole."""
    on, composite = np.zeros(len(f), dtype=bool), description.composite
    if composite and composite.lossless:
        for mark in (*composite.cutoffs, *composite.poles):
            on |= np.abs(f - mark) < 1e-12 * mark
    return on
