"""What a command's options, or a function's arguments, put in place of a description's keys."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from harness.errors import at
from harness.inputs import quantities
from harness.inputs.sweeps import Sweep
from reports.text import Unit

Given = TypeVar("Given")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Terminals:
    """Where a circuit is driven and loaded, and by what. Each None leaves that open."""

    ports: tuple[str, str] | None = None
    impedance: float | None = None
    source: float | None = None
    load: float | None = None

    @property
    def ends(self) -> tuple[float | None, float | None]:
        """The source and the load, for which `impedance` stands in."""
        source = self.impedance if self.source is None else self.source
        load = self.impedance if self.load is None else self.load
        return source, load

    def over(self, other: "Terminals") -> "Terminals":
        """These, and the other's where these say nothing."""
        pairs = zip(self.ends, other.ends, strict=True)
        source, load = (theirs if ours is None else ours for ours, theirs in pairs)
        return Terminals(ports=self.ports or other.ports, source=source, load=load)


@dataclass(frozen=True)
class Options:
    """Each None leaves the description's own."""

    sweep: Sweep | None = None
    tolerance: float | None = None
    negligible: float | None = None
    phase: bool = False
    netlist: Path | None = None
    terminals: Terminals = field(default_factory=Terminals)
    built_tolerance: float | None = None
    measured: Path | None = None
    measured_column: str | None = None
    unit: Unit | None = None  # That of the tolerances and the floor.
    measured_tolerance: float | None = None
    floor: float | None = None


NO_OPTIONS = Options()


def parsed(name: str, given: Given | None, read: Callable[[Given], Value]) -> Value | None:
    """An option's value, if it was given."""
    with at(name):
        return None if given is None else read(given)


def terminals_of(
    dashes: str = "--", *, ports: object, impedance: object, source: object, load: object
) -> Terminals:
    """From a command's options or, with no dashes, a function's arguments."""
    return Terminals(
        ports=parsed(f"{dashes}ports", ports, quantities.two_nodes),
        impedance=parsed(f"{dashes}impedance", impedance, quantities.resistance),
        source=parsed(f"{dashes}source", source, quantities.source_resistance),
        load=parsed(f"{dashes}load", load, quantities.load_resistance),
    )
