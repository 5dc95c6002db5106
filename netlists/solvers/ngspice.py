"""The ngspice solver: AC analysis of the exported circuit, at exactly the frequencies asked."""

import re
from itertools import groupby

import numpy as np

from netlists.circuit import Circuit, Complex, Real, Response, SolverError, renumbered
from netlists.solvers import ngspice_process
from netlists.spice.writer import FIRM_PIVOTING, at_one_frequency, circuit_text

# ngspice steps a linear sweep by adding, so it drifts. A short run stays within rounding.
_RUN = 256
_LONG_DECK = 1200  # In lines.
_SAME_FREQUENCY = 4e-14


def solve(circuit: Circuit, f: Real, *, phase: bool = False) -> Response:
    """The response at frequencies f. Where the output underflows, the loss is infinite."""
    deck = f"* zobel-harness\n{circuit_text(circuit)}.end\n"
    nodes = [renumbered(circuit).output, *(["in"] if phase else [])]
    tanks = _lossless_tanks(circuit)
    try:
        results = _simulate(deck, _analyses(f, tanks), nodes)
    except SolverError as error:
        if "singular" not in str(error):
            raise
        # Exactly on resonance, lossless tanks leave a node floating. A few last places off, not.
        # A long circuit's weak pivoting can also make a sound matrix look singular.
        firm = deck.replace(".end\n", f".options pivrel={FIRM_PIVOTING}\n.end\n")
        results = _simulate(firm, _analyses(f * (1 + 4e-15), tanks), nodes)
    returned, s21, *rest = (np.concatenate(column) for column in zip(*results, strict=True))
    if len(returned) != len(f) or np.any(np.abs(returned.real / f - 1) > _SAME_FREQUENCY):
        raise SolverError("ngspice answered at other frequencies than those asked")
    with np.errstate(divide="ignore"):
        loss = -np.log(np.abs(s21))
    if not phase:
        return Response(loss)
    return Response(loss, np.angle(s21), 2 * rest[0] / circuit.drive - 1)


def _simulate(deck: str, analyses: list[str], nodes: list[str]) -> list[list[Complex]]:
    """Between two analyses ngspice takes a circuit apart, in a time that grows as its size squared.

    So a long one is loaded afresh for each single point, with its losses as plain numbers.
    """
    if deck.count("\n") < _LONG_DECK:
        return ngspice_process.simulate(deck, analyses, nodes)
    bare = re.sub(r"\n(\*.*)?(?=\n)", "", deck)  # Comments take time to read too.
    results = []
    for is_single, alike in groupby(analyses, key=lambda line: line.startswith("ac lin 1 ")):
        if not is_single:
            results += ngspice_process.simulate(bare, list(alike), nodes)
            continue
        for analysis in alike:
            frozen = at_one_frequency(bare, float(analysis.split()[-1]))
            results += ngspice_process.simulate(frozen, [analysis], nodes)
    return results


def _lossless_tanks(circuit: Circuit) -> Real:
    """Where a coil and a capacitor in parallel resonate, if the circuit has next to no d.

    A sweep keeps the pivots of its first point, and beside such a resonance they fail it.
    """
    lossy = circuit.dissipation.d + circuit.dissipation.d_capacitor >= 1e-3
    if lossy and not any(element.own_loss for element in circuit.elements):
        return np.empty(0)
    coils = {frozenset(e.nodes): e.value for e in circuit.elements if e.kind == "L"}
    capacitors = (e for e in circuit.elements if e.kind == "C")
    products = {abs(coils.get(frozenset(e.nodes), 0) * e.value) for e in capacitors} - {0}
    return 1 / (2 * np.pi * np.sqrt(list(products)))


def _analyses(f: Real, tanks: Real) -> list[str]:
    """One analysis for each evenly spaced run clear of the tanks, and one for each other point."""
    analyses = []
    for start in range(0, len(f), _RUN):
        run = f[start : start + _RUN]
        even = np.linspace(run[0], run[-1], len(run))
        # `ac lin 2` gives one point, and ngspice loses the end of a run of very fine steps.
        rising = len(run) > 2 and even[1] - even[0] > 1e-9 * run[-1]
        clear = not np.any((tanks > 0.98 * run[0]) & (tanks < 1.02 * run[-1]))
        if rising and clear and np.all(np.abs(even / run - 1) < 1e-15):
            analyses.append(f"ac lin {len(run)} {run[0]:.17g} {run[-1]:.17g}")
        else:
            analyses += [f"ac lin 1 {point:.17g} {point:.17g}" for point in run]
    return analyses
