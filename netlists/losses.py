"""Spell out a circuit's dissipation as elements, which is how a simulator needs it."""

from dataclasses import replace
from math import pi, sqrt

from netlists.circuit import GROUND, Circuit, Dissipation, Element
from netlists.laws import Law
from netlists.node_sets import NodeSets

# A resistance this far below its coil's reactance, or the terminations, is written as a
# current-controlled source. As a conductance it would swamp the digits of its neighbours.
_SMALL = 1e-4


def explicit_losses(circuit: Circuit) -> list[Element]:
    """The elements, each coil followed by its resistance and each capacitor by its leakage."""
    losses = circuit.dissipation
    per_henry = 2 * pi * losses.d * losses.at**losses.exponent
    coils = {element.name: element for element in circuit.elements if element.kind == "L"}
    mutuals: dict[str, list[tuple[str, float]]] = {}
    for coupling in (element for element in circuit.elements if element.kind == "K"):
        a, b = coupling.controls
        if coils[a].own_loss or coils[b].own_loss:
            continue
        mutual = coupling.value * sqrt(coils[a].value * coils[b].value)
        mutuals.setdefault(a, []).append((b, mutual))
        mutuals.setdefault(b, []).append((a, mutual))

    elements: list[Element] = []
    for element in circuit.elements:
        name = element.name
        if element.own_loss:
            elements.append(element)
        elif element.kind == "L" and losses.d:
            drops = [(name, element.value), *mutuals.get(name, [])]
            as_source = losses.d < _SMALL or name in mutuals
            drops = [(coil, per_henry * henries) for coil, henries in drops]
            elements += _in_series(element, _drops(name, drops, losses, as_source))
        elif element.kind == "C" and losses.d_capacitor:
            ohm_hertz = 1 / (2 * pi * losses.d_capacitor * element.value)
            elements += [element, _like(element, "R", f"R{name}", ohm_hertz, exponent=-1)]
        elif element.kind == "R" and not element.follows_frequency and _is_small(element, circuit):
            drop = Element(f"H{name}", "H", (), element.value, (f"V{name}",))
            elements += _in_series(_like(element, "V", f"V{name}", 0.0), [drop])
        else:
            elements.append(element)
    return elements


def without_dc_loops(elements: list[Element], circuit: Circuit) -> list[Element]:
    """Give a trace of resistance, below rounding, to each lossless coil that closes a loop.

    A value that follows frequency makes ngspice seek an operating point, and there the current
    around such a loop is undetermined.
    """
    if not any(element.follows_frequency for element in elements):
        return elements
    shorts = NodeSets()
    if not circuit.source:
        shorts.join(GROUND, circuit.input)
    for element in elements:
        if element.kind in "VE":
            shorts.join(*element.nodes[:2])
            shorts.join(*element.nodes[-2:])
    result = []
    for element in elements:
        if element.kind == "L" and not shorts.join(*element.nodes):
            trace = [(element.name, 1e-15 * element.value)]
            result += _in_series(element, _drops(element.name, trace, Dissipation(), True))
        else:
            result.append(element)
    return result


def in_real_terms(elements: list[Element]) -> list[Element]:
    """Replace each element whose law is complex, for a simulator that knows only real gains.

    Its signal is also fed to a coil of 1 H, whose voltage is that signal times iω. The imaginary
    part of the law, over ω, is then a real gain on that voltage.
    """
    result = []
    for element in elements:
        if element.law is None or element.law.is_real:
            result.append(element)
        elif element.kind == "R":
            sense = Element(f"V{element.name}", "V", element.nodes, 0.0)
            drop = replace(element, name=f"H{element.name}", kind="H", controls=(sense.name,))
            sense, drop = _in_series(sense, [drop])
            result += [sense, *_in_quadrature(drop)]
        else:
            result += _in_quadrature(element)
    return result


def _in_quadrature(source: Element) -> list[Element]:
    assert source.law
    name, turned = source.name, f"{source.name.lower()}_turned"
    pins, sensed = source.nodes[:2], source.nodes[2:]
    feeder = "F" if source.controls else "G"
    feed = Element(f"{feeder}{name}q", feeder, (GROUND, turned, *sensed), 1.0, source.controls)
    coil = Element(f"L{name}q", "L", (turned, GROUND), 1.0)
    kind = "E" if source.kind in "EH" else "G"
    middle = f"{name.lower()}_middle"
    first, second = ((pins[0], middle), (middle, pins[1])) if kind == "E" else (pins, pins)
    real = replace(source, nodes=first + sensed, law=Law("re", (source.law,)))
    imaginary = Element(
        name=f"{kind}{name}i",
        kind=kind,
        nodes=(*second, turned, GROUND),
        value=source.value / (2 * pi),
        exponent=source.exponent - 1,
        law=Law("im", (source.law,)),
    )
    return [real, imaginary, feed, coil]


def _is_small(resistor: Element, circuit: Circuit) -> bool:
    return abs(resistor.value) < _SMALL * min(circuit.source or circuit.level, circuit.level)


def _like(element: Element, kind: str, name: str, value: float, exponent: float = 0) -> Element:
    return replace(element, kind=kind, name=name, value=value, exponent=exponent)


def _drops(
    coil: str, drops: list[tuple[str, float]], losses: Dissipation, as_source: bool
) -> list[Element]:
    """A coil's resistive voltage drops: its own, then one for each coil coupled to it."""
    exponent = 1 - losses.exponent
    if not as_source:
        return [Element(f"R{coil}", "R", (), drops[0][1], exponent=exponent)]
    sources = [
        Element(f"H{coil}{other}", "H", (), value, (f"V{other}",), exponent)
        for other, value in drops
    ]
    return [Element(f"V{coil}", "V", (), 0.0), *sources]


def _in_series(first: Element, rest: list[Element]) -> list[Element]:
    """Wire elements in a row between the two nodes of the first."""
    start, end = first.nodes
    inner = [f"{first.name.lower()}{'' if i == 0 else f'_{i}'}" for i in range(len(rest))]
    nodes = [start, *inner, end]
    return [
        replace(element, nodes=(nodes[i], nodes[i + 1]), sections=first.sections)
        for i, element in enumerate([first, *rest])
    ]
