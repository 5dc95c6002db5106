"""A circuit's own poles and zeros, which say where its loss can change fast.

They guide searches and sweeps, and are never an answer themselves. The circuit's equations are
(A + sB) x = 0. Around a real shift σ their roots are σ - 1/μ, where μ are the eigenvalues of
B (A + σB)⁻¹: a plain problem with a row for each coil and capacitor, which is precise near σ.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, log10, pi, sqrt

import numpy as np

from netlists.circuit import GROUND, Circuit, Complex, Element, Real
from netlists.stages import Arm, Stage, elements_of

_MOST_REACTANCES = 700  # The work grows as the cube of this.
_DECADES_A_SHIFT = 4

Entries = list[tuple[int, int, complex]]


@dataclass(frozen=True)
class Roots:
    """Values of s / 2π, in the upper half plane. They are not `complete` if it was too large."""

    poles: Complex
    zeros: Complex
    complete: bool

    @property
    def all(self) -> Complex:
        """The poles and the zeros."""
        return np.concatenate([self.poles, self.zeros])


def roots_of(circuit: Circuit, stages: Sequence[Stage]) -> Roots:
    """The poles of the terminated circuit, and the zeros of its transmission.

    A cascade's zeros are those of its stages, and each stage's are well conditioned by itself.
    """
    alone = [_stage_circuit(stage, circuit) for stage in stages]
    small = list(dict.fromkeys(c for c in alone if _reactances(c) <= _MOST_REACTANCES))
    zeros = [_search(stage, zeros=True) for stage in small if len(stage.elements) > 1]
    complete = _reactances(circuit) <= _MOST_REACTANCES
    poles = [_search(each, zeros=False) for each in ([circuit] if complete else small)]
    none = np.empty(0, dtype=complex)
    return Roots(np.concatenate([none, *poles]), np.concatenate([none, *zeros]), complete)


def _reactances(circuit: Circuit) -> int:
    return sum(1 for element in circuit.elements if element.kind in "LC" or element.law)


def _stage_circuit(stage: Stage, circuit: Circuit) -> Circuit:
    """One stage between two resistors."""
    elements = tuple(elements_of(stage))
    if isinstance(stage, Arm):
        first, second = stage.nodes
        ports = (first, second) if stage.series else (first, first)
    else:
        ports = stage.input, stage.output
    level = circuit.level
    return replace(
        circuit, elements=elements, source=level, load=level, input=ports[0], output=ports[1]
    )


def _search(circuit: Circuit, *, zeros: bool) -> Complex:
    """From shifts that cover every frequency at which a reactance meets a resistance."""
    elements = circuit.elements
    ohms = [abs(e.value) for e in elements if e.kind == "R" and not e.follows_frequency]
    ohms += [circuit.level, *(r for r in (circuit.source, circuit.load) if 0 < r < np.inf)]
    corners = [
        (R / abs(e.value) if e.kind == "L" else 1 / (R * abs(e.value))) / (2 * pi)
        for e in elements
        if e.kind in "LC" and e.value
        for R in (min(ohms), max(ohms))
    ]
    if any(element.law for element in elements):
        corners += [1e-2, 1e11]
    if not corners:
        return np.empty(0, dtype=complex)
    low, high = np.clip([log10(min(corners)) - 1, log10(max(corners)) + 1], -7, 14)
    # A value that follows frequency is taken as it is at the shift, so then the shifts are close.
    varies = circuit.dissipation.exponent or any(e.follows_frequency for e in elements)
    count = max(1, ceil((high - low) / (1 if varies else _DECADES_A_SHIFT)))
    edges = np.logspace(low, high, count + 1)
    found = []
    for i in range(count):
        roots = _near(circuit, sqrt(edges[i] * edges[i + 1]), zeros=zeros)
        least = edges[i] * (0.9 if i else 0.01)
        most = edges[i + 1] * (1.1 if i + 1 < count else 100)
        found.append(roots[(np.abs(roots) >= least) & (np.abs(roots) <= most)])
    roots = np.concatenate(found)
    return roots[roots.imag >= -0.3 * np.abs(roots)]  # Dissipation tilts a real root a little.


def _near(circuit: Circuit, shift: float, *, zeros: bool) -> Complex:
    from scipy.linalg import eigvals
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    size, constant, per_s = _equations(circuit, shift, zeros=zeros)
    if not per_s:
        return np.empty(0, dtype=complex)
    rows, columns, values = zip(*constant, *per_s, strict=True)
    shifted = csc_matrix((values, (rows, columns)), shape=(size, size), dtype=complex)
    rows, columns, values = zip(*per_s, strict=True)
    reactive = sorted(set(rows))
    B = csc_matrix((values, (rows, columns)), shape=(size, size), dtype=complex)
    picks = np.zeros((size, len(reactive)), dtype=complex)
    picks[reactive, range(len(reactive))] = 1
    try:
        mu = eigvals((B @ splu(shifted).solve(picks))[reactive])
    except (RuntimeError, ValueError):  # It is singular at every s, as when nothing is transmitted.
        return np.empty(0, dtype=complex)
    return np.asarray(shift * (1 - 1 / mu[np.abs(mu) > 1e-9]))


def _equations(circuit: Circuit, shift: float, *, zeros: bool) -> tuple[int, Entries, Entries]:
    """The size, A and σB. Every element has a current, which is scaled by the circuit's level.

    For zeros the source's voltage is one more unknown, and one more equation holds the output at 0.
    """
    level = circuit.level
    elements = [e for e in circuit.elements if e.kind != "K"]
    elements.append(Element(" source", "R", (circuit.input, GROUND), circuit.source))
    if circuit.load < np.inf:
        elements.append(Element(" load", "R", (circuit.output, GROUND), circuit.load))
    row_of = {element.name: row for row, element in enumerate(elements)}
    nodes = dict.fromkeys(n for element in elements for n in element.nodes if n != GROUND)
    index = {node: len(elements) + i for i, node in enumerate(nodes)} | {GROUND: -1}
    at: Real = np.array([shift])
    constant: Entries = []
    per_s: Entries = []

    def voltage(row: int, pins: Sequence[str], factor: complex) -> Entries:
        return [(row, index[pins[0]], factor), (row, index[pins[1]], -factor)]

    for row, element in enumerate(elements):
        pins, kind = element.nodes, element.kind
        value = complex(element.value * np.ravel(element.follows(at))[0])
        constant += [(index[pins[0]], row, 1), (index[pins[1]], row, -1)]
        if kind in "LC":  # Per unit s, with the dissipation as it is at the shift.
            losses = circuit.dissipation_of(element)
            value *= complex((losses.per_henry if kind == "L" else losses.per_farad)(at)[0]) / 1j
        if kind == "C":
            constant.append((row, row, -1))
            per_s += voltage(row, pins, value * level)
        elif kind == "R" and value.imag < 0:  # A conductance and a capacitance.
            constant += [(row, row, -1), *voltage(row, pins, (level / value).real)]
            per_s += voltage(row, pins, (level / value).imag)
        elif kind in "RL":
            resistance, reactance = (value.real, value.imag) if kind == "R" else (0, value)
            constant += [*voltage(row, pins, 1), (row, row, -resistance / level)]
            per_s.append((row, row, -reactance / level))
        else:
            constant += voltage(row, pins, 1) if kind in "VEH" else [(row, row, 1)]
            scaled = -value * {"G": level, "H": 1 / level}.get(kind, 1)
            if kind in "EG":
                constant += voltage(row, pins[2:], scaled)
            elif kind in "FH":
                constant.append((row, row_of[element.controls[0]], scaled))
    for coupling in circuit.elements:
        if coupling.kind == "K":
            first, second = (row_of[name] for name in coupling.controls)
            henries = coupling.value * sqrt(elements[first].value * elements[second].value)
            per_henry = circuit.dissipation_of(elements[first], elements[second]).per_henry(at)[0]
            mutual = complex(-henries * per_henry / 1j / level)
            per_s += [(first, second, mutual), (second, first, mutual)]
    size = len(elements) + len(nodes)
    if zeros:
        constant += [(row_of[" source"], size, -1), (size, index[circuit.output], 1)]
        size += 1
    return size, _kept(constant), _kept(per_s)


def _kept(entries: Entries) -> Entries:
    return [
        (row, column, value) for row, column, value in entries if min(row, column) >= 0 and value
    ]
