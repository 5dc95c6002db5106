"""Modified nodal analysis of a block that is no ladder."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netlists.circuit import GROUND, CircuitError, Complex, Element
from netlists.solvers.immittance import Immittances
from netlists.stages import Block

_DENSE_UNKNOWNS = 120  # Larger blocks are solved as sparse matrices, one frequency at a time.
_BATCH_ENTRIES = 2_000_000

Entry = tuple[int, int, Any]  # A row, a column, and a number or an array over frequency.


def scattering(block: Block, at: Immittances, reference: float) -> Complex:
    """The block's S-matrix between two resistances of `reference`, in the last two axes."""
    nodes = [block.input, block.output]
    nodes += [node for branch in block.branches for node in branch.nodes]
    nodes += [node for element in block.others for node in element.nodes]
    index = {node: i for i, node in enumerate(dict.fromkeys(n for n in nodes if n != GROUND))}
    ports = [index[block.input], index[block.output]]
    carrying = [e.name for e in block.others if e.kind in "RLCVEH"]
    current = {name: len(index) + i for i, name in enumerate(carrying)}
    size = len(index) + len(carrying) + len(block.branches)
    index[GROUND] = -1

    # Currents are scaled by `reference`. Each branch has its own, so that a very small
    # impedance does not swamp its neighbours, as its admittance would.
    entries: list[Entry] = [(port, port, 1.0) for port in ports]
    for row, branch in enumerate(block.branches, size - len(block.branches)):
        entries += _through(row, *(index[n] for n in branch.nodes))
        entries.append((row, row, -at.of(branch.net, True) / reference))
    by_name = {element.name: element for element in block.others}
    for element in block.others:
        entries += _stamp(element, at, reference, index, current, by_name)
    entries = [entry for entry in entries if min(entry[:2]) >= 0]

    drive = np.zeros((size, 2), dtype=complex)
    drive[ports, [0, 1]] = 2
    solve = _solve_dense if size <= _DENSE_UNKNOWNS else _solve_sparse
    try:
        voltages = np.concatenate([x[:, ports] for x in solve(entries, drive, at.shape)])
    except (np.linalg.LinAlgError, RuntimeError):
        raise CircuitError(
            f"the circuit between nodes {block.input} and {block.output} has no single solution; "
            "look for a loop of voltage sources, or a node that only current sources feed"
        ) from None
    return np.asarray(voltages.reshape(*at.shape, 2, 2) - np.eye(2))


def _through(row: int, a: int, b: int) -> list[Entry]:
    """A branch current from a to b, and the voltage across it in the branch's own equation."""
    return [(a, row, 1.0), (b, row, -1.0), (row, a, 1.0), (row, b, -1.0)]


def _stamp(
    element: Element,
    at: Immittances,
    reference: float,
    index: dict[str, int],
    current: dict[str, int],
    by_name: dict[str, Element],
) -> list[Entry]:
    kind, value = element.kind, at.value(element)
    nodes = [index[node] for node in element.nodes]
    controls = [current[name] for name in element.controls]
    if kind == "K":
        coils = [by_name[name] for name in element.controls]
        first, second = map(at.value, coils)
        losses = at.lossless if any(coil.own_loss for coil in coils) else at
        mutual = -losses.per_henry * (value * np.sqrt(first * second) / reference)
        return [(controls[0], controls[1], mutual), (controls[1], controls[0], mutual)]
    if kind == "F":
        return [(nodes[0], controls[0], value), (nodes[1], controls[0], -value)]
    if kind == "G":
        signs = ((0, 2, 1), (0, 3, -1), (1, 2, -1), (1, 3, 1))
        return [(nodes[i], nodes[j], sign * value * reference) for i, j, sign in signs]
    row = current[element.name]
    entries = _through(row, nodes[0], nodes[1])
    if kind == "E":
        entries += [(row, nodes[2], -value), (row, nodes[3], value)]
    elif kind == "H":
        entries.append((row, controls[0], -value / reference))
    elif kind != "V":
        entries.append((row, row, -at.of(element, True) / reference))
    return entries


def _flat(value: Any, shape: tuple[int, ...]) -> Complex:
    return np.broadcast_to(value, shape).reshape(-1)


def _solve_dense(entries: list[Entry], drive: Complex, shape: tuple[int, ...]) -> Iterator[Complex]:
    size, total = len(drive), int(np.prod(shape))
    flat = [(i, j, _flat(value, shape)) for i, j, value in entries]
    step = _BATCH_ENTRIES // size**2
    for start in range(0, total, step):
        matrix = np.zeros((min(step, total - start), size, size), dtype=complex)
        for i, j, value in flat:
            matrix[:, i, j] += value[start : start + step]
        scale = 1 / np.maximum(np.abs(matrix).max(axis=2, keepdims=True), 1e-300)
        matrix, right = matrix * scale, drive * scale
        solution = np.linalg.solve(matrix, right)
        # One step of refinement restores the digits of a voltage far below the others.
        yield solution + np.linalg.solve(matrix, right - matrix @ solution)


def _solve_sparse(
    entries: list[Entry], drive: Complex, shape: tuple[int, ...]
) -> Iterator[Complex]:
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    rows, columns, values = zip(*entries, strict=True)
    constant = np.array([0 if np.ndim(value) else value for value in values], dtype=complex)
    varying = [i for i, value in enumerate(values) if np.ndim(value)]
    table = np.array([_flat(values[i], shape) for i in varying])
    for point in range(int(np.prod(shape))):
        constant[varying] = table[:, point] if varying else 0
        matrix = csc_matrix((constant, (rows, columns)), shape=(len(drive), len(drive)))
        factors = splu(matrix)
        solution = factors.solve(drive)
        yield (solution + factors.solve(drive - matrix @ solution))[None]
