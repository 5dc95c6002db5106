"""The .sch sheets of Qucs and Qucs-S, as statements of SPICE."""

import os
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from netlists.circuit import GROUND, CircuitError
from netlists.schematics.parts import file_word, subcircuit, typed_at, unknown_part, whole_numbers
from netlists.schematics.qucs_directives import directives_of, is_directive
from netlists.schematics.qucs_file import ACTIVE, OPEN, SHORTED, Placed, QucsFile, read_file
from netlists.schematics.qucs_parts import MODELS, PINS, SPELLINGS, Component, expression
from netlists.schematics.wiring import Nets, NodeNames, Point, Sheet, nets_of
from netlists.spice.statements import NO_VALUE, Deck, Statement
from netlists.spice.text import ReadText, beside, with_includes

# How far from its origin an unknown symbol may have a pin: on anything, and on a loose end.
_REACH, _LOOSE_REACH = 70, 200


@dataclass
class _Project:
    """The sub-sheets, in the order in which they were met."""

    read_text: ReadText
    notes: list[str]
    subsheets: list[QucsFile] = field(default_factory=list)

    def subsheet(self, part: Placed) -> QucsFile | None:
        """The sheet that a Sub stands for, if it is there."""
        name = "".join(part.properties[:1])
        path = beside(part.place.file, name if name.lower().endswith(".sch") else f"{name}.sch")
        if not os.path.isfile(path):
            return None
        for file in self.subsheets:
            if file.path.resolve() == path.resolve():
                return file
        self.subsheets.append(read_file(path, self.read_text(path)))
        return self.subsheets[-1]


def read_deck(path: Path, read_text: ReadText, notes: list[str]) -> Deck:
    """The statements of a sheet, of its sub-sheets and of the files that they include."""
    project = _Project(read_text, notes)
    top = read_file(path, read_text(path))
    body, ports = _statements(top, project)
    statements = [Statement(path, 0, f".param {default}") for default in _defaults(top)]
    statements += [*body, *(replace(port, text=f"jack {node} connector") for port, node in ports)]
    for index, file in enumerate(project.subsheets):  # It grows as they are read.
        body, ports = _statements(file, project)
        words = [file_word(file.path, index), *(node for _, node in ports), *_defaults(file)]
        statements += subcircuit(Statement(file.path, 0, f".subckt {' '.join(words)}"), body)
    if any("qucs#" in statement.text for statement in statements):
        statements += typed_at(Statement(path, 0, "#"), MODELS, notes)
    return Deck(with_includes(path, statements, read_text, notes), "Qucs", drawn=True)


def _defaults(file: QucsFile) -> list[str]:
    with Statement(file.path, 0, ".param").blamed():
        return [f"{name}={{{expression(text)}}}" for name, text in file.parameters.items() if text]


def _statements(
    file: QucsFile, project: _Project
) -> tuple[list[Statement], list[tuple[Statement, str]]]:
    """A sheet's statements, and its ports in order, each with its node."""
    names, sheet = NodeNames(), Sheet(file.path, file.wires)
    for point, label in file.labels:
        sheet.labels.append((point, GROUND if label in ("0", "gnd") else names.of(label)))
    grounds = [part for part in file.components if part.kind == "GND" and part.state != OPEN]
    sheet.labels += [(ground.origin, GROUND) for ground in grounds]
    ports = [(port, names.new(port.place.name)) for port in _ports(file)]
    sheet.labels += [(port.origin, node) for port, node in ports]

    parts = [p for p in file.components if p.kind not in ("GND", "Port") and not is_directive(p)]
    pins = [_pins(part, project) for part in parts]
    for part, points in zip(parts, pins, strict=True):
        sheet.add_pins(part.place.name, points or ())
    sheet.tap_everywhere()
    nets = nets_of(sheet, names)

    # In an S-parameter analysis the ports drive the circuit, and no other source does.
    has_ports = sum(part.kind == "Pac" and part.state == ACTIVE for part in parts) > 1
    statements = []
    for part, points in zip(parts, pins, strict=True):
        if has_ports and part.kind in ("Vac", "Iac"):
            part = replace(part, kind=f"{part.kind[0]}dc")
        statements += _part(part, points, nets, file, project)
    statements += [*nets.links, *directives_of(file, project.notes)]
    return statements, [(port.place, node) for port, node in ports]


def _ports(file: QucsFile) -> list[Placed]:
    ports = [part for part in file.components if part.kind == "Port"]
    return sorted(ports, key=lambda port: whole_numbers(port.place, port.properties, 1))


def _pins(part: Placed, project: _Project) -> tuple[Point, ...] | None:
    if part.kind in PINS:
        return part.at(PINS[part.kind])
    if part.kind != "Sub" or (file := project.subsheet(part)) is None:
        return None
    if file.symbol_pins:
        return part.at(tuple(point for _, point in sorted(file.symbol_pins.items())))
    # With no symbol of its own it is a box, with the ports on its left and right in turn.
    count = len(_ports(file))
    top = -30 * ((count - 1) // 2)
    return part.at(tuple((30 if i % 2 else -30, top + 60 * (i // 2)) for i in range(count)))


def _part(
    part: Placed, pins: tuple[Point, ...] | None, nets: Nets, file: QucsFile, project: _Project
) -> list[Statement]:
    place = replace(part.place, fitted=part.state != OPEN)
    if pins is None:
        what = f"is a {part.kind[:40]}, which is not read"
        if part.kind == "Sub":
            what = f"stands for {''.join(part.properties[:1])}, which is not beside the sheet"
        nodes = nets.near(part.origin, _REACH, _LOOSE_REACH)
        return [unknown_part(place, nodes, f"at {part.origin} {what}")]
    nodes = nets.at(pins)
    if part.state == SHORTED:
        return [
            replace(place, text=f"V {a} {b} 0", label=f"{place.name}:short{i}")
            for i, (a, b) in enumerate(pairwise(nodes))
        ]
    try:
        if part.kind == "Sub":
            return [replace(place, text=_call(part, nodes, project))]
        component = Component(part.kind, nodes, part.properties, file.for_qucsator)
        return [replace(place, text=SPELLINGS[part.kind](component).replace("\n", " "))]
    except CircuitError as error:
        letter = part.kind if re.fullmatch("[RLC]", part.kind) else "X"
        text = " ".join([letter, *nodes, NO_VALUE])
        return [replace(place, text=text, fault=f"{place.name}: {error}")]


def _call(part: Placed, nodes: list[str], project: _Project) -> str:
    file = project.subsheet(part)
    assert file
    given = zip(file.parameters, part.properties[1:], strict=False)
    values = [f"{name}={{{expression(text)}}}" for name, text in given if text]
    return " ".join(["X", *nodes, file_word(file.path, project.subsheets.index(file)), *values])
