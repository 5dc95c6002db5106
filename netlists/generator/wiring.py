"""Give a filter's pieces their element names and nodes."""

from collections import Counter
from dataclasses import dataclass

from netlists.circuit import GROUND, Element
from netlists.generator.arms import Arm
from netlists.generator.two_terminal import Joint, Network, Part


@dataclass(frozen=True)
class Lattice:
    """Two line arms and two cross arms."""

    line: Network
    cross: Network
    sections: tuple[int, ...]


@dataclass(frozen=True)
class CoupledCoils:
    """Two coupled coils, and the rest of the middle arm: in series below them, or across them."""

    first: float
    second: float
    coupling: float
    joint: Joint
    rest: Network | None
    sections: tuple[int, ...]


Piece = Arm | Lattice | CoupledCoils


def wire(pieces: list[Piece], impedance: float) -> tuple[tuple[Element, ...], str]:
    """The elements at the given impedance level, from node "in", and the output's node."""
    board, node = _Board(impedance), "in"
    for piece in pieces:
        board.sections = piece.sections
        if isinstance(piece, Arm) and piece.side == "shunt":
            board.connect(piece.network(), node, GROUND)
            continue
        start, node = node, board.name("n")
        if isinstance(piece, Arm):
            board.connect(piece.network(), start, node)
        elif isinstance(piece, Lattice):
            _wire_lattice(board, piece, start, node)
        else:
            _wire_coupled_coils(board, piece, start, node)
    return tuple(board.elements), node


class _Board:
    """The elements placed so far."""

    def __init__(self, impedance: float) -> None:
        self.impedance = impedance
        self.elements: list[Element] = []
        self.sections: tuple[int, ...] = ()
        self._counts: Counter[str] = Counter()

    def name(self, prefix: str) -> str:
        self._counts[prefix] += 1
        return f"{prefix}{self._counts[prefix]}"

    def add(self, kind: str, nodes: tuple[str, ...], value: float, *controls: str) -> str:
        name = self.name(kind)
        self.elements.append(Element(name, kind, nodes, value, controls, sections=self.sections))
        return name

    def connect(self, network: Network, start: str, end: str) -> None:
        if isinstance(network, Part):
            level = self.impedance if network.kind == "L" else 1 / self.impedance
            self.add(network.kind, (start, end), network.value * level)
        elif network.joint == "parallel":
            for member in network.members:
                self.connect(member, start, end)
        else:
            nodes = [start, *(self.name("n") for _ in network.members[1:]), end]
            for i, member in enumerate(network.members):
                self.connect(member, nodes[i], nodes[i + 1])


def _wire_lattice(board: _Board, lattice: Lattice, start: str, end: str) -> None:
    """A lattice's output is balanced, so an ideal 1:1 transformer brings it back to ground."""
    upper, lower, secondary = (board.name("n") for _ in range(3))
    board.connect(lattice.line, start, upper)
    board.connect(lattice.line, GROUND, lower)
    board.connect(lattice.cross, start, lower)
    board.connect(lattice.cross, GROUND, upper)
    board.add("E", (secondary, GROUND, upper, lower), 1.0)
    board.add("F", (upper, lower), 1.0, board.add("V", (secondary, end), 0.0))


def _wire_coupled_coils(board: _Board, pair: CoupledCoils, start: str, end: str) -> None:
    below = pair.rest is not None and pair.joint == "series"
    common = board.name("n") if below else GROUND
    first = board.add("L", (start, common), pair.first * board.impedance)
    second = board.add("L", (end, common), pair.second * board.impedance)
    board.add("K", (), pair.coupling, first, second)
    if pair.rest:
        board.connect(pair.rest, *((common, GROUND) if below else (start, end)))
