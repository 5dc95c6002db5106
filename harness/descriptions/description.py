"""A filter to be checked, and what to check it against."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from harness.descriptions.design import composite_of
from harness.descriptions.schema import DescriptionTable, MaskTable, fraction, validate
from harness.errors import InputError, at
from harness.sweeps import Sweep, default_sweep, sweep_of
from netlists.circuit import MAX_ELEMENTS, Circuit
from netlists.generator import generate
from netlists.stages import Stage, stages_of
from reports.records import Limit
from zobel_core.composite import Composite, DesignError


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `harness.load` gives. Of its fields, `name` is public.

    A bare netlist has a circuit alone: no composite, and no table of keys.
    """

    name: str
    source: str
    circuit: Circuit
    sweep: Sweep
    composite: Composite | None = None
    table: DescriptionTable | None = None
    data: dict[str, Any] = field(default_factory=dict)
    tolerance: float | None = None
    limits: tuple[Limit, ...] = ()
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """The circuit as a cascade."""
        return stages_of(self.circuit)

    @property
    def design(self) -> Composite:
        """The composite, for work that a bare netlist cannot have done."""
        if self.composite is None:
            raise InputError(
                f"{self.source}: a netlist has no sections; give a description (.toml)"
            )
        return self.composite

    def with_design(self, composite: Composite, *, merge: bool = True) -> "Description":
        """The same checks on another filter."""
        with at(self.source):
            return replace(self, composite=composite, circuit=circuit_of(composite, merge=merge))

    def read_with(self, negligible: float | None) -> "Description":
        """The same filter with its charts read by another rule, if one is given."""
        if negligible is None:
            return self
        with at("negligible"):
            rho = fraction(negligible)
        if self.composite is None:
            return self
        return replace(self, composite=replace(self.composite, negligible=rho))

    def between(self, source: float, load: float) -> "Description":
        """The same filter between other resistances."""
        composite = self.composite and replace(self.composite, source=source, load=load)
        circuit = replace(self.circuit, source=source, load=load)
        return replace(self, composite=composite, circuit=circuit)

    def __repr__(self) -> str:
        return f"<Description {self.name!r}>"


def describe(data: dict[str, Any], source: str, files: tuple[Path, ...] = ()) -> Description:
    """A description from its parsed TOML."""
    with at(source):
        table = validate(data)
        composite, notes = composite_of(table)
        with at("sweep"):
            sweep = sweep_of(table.sweep) if table.sweep else default_sweep(composite)
        limits = []
        for number, mask in enumerate(table.mask, 1):
            with at(f"mask {number}"):
                limits += _limits(mask)
        return Description(
            name=table.name or Path(source).stem,
            source=source,
            circuit=circuit_of(composite),
            sweep=sweep,
            composite=composite,
            table=table,
            data=data,
            tolerance=table.tolerance,
            limits=tuple(limits),
            notes=tuple(notes),
            files=files,
        )


def circuit_of(composite: Composite, *, merge: bool = True) -> Circuit:
    """The composite's circuit, or why there is none."""
    try:
        circuit = generate(composite, merge=merge)
    except DesignError as error:
        raise InputError(str(error)) from None
    if len(circuit.elements) > MAX_ELEMENTS:
        raise InputError(
            f"section: past the limit of {MAX_ELEMENTS:,} elements; use fewer sections"
        )
    return circuit


def _limits(mask: MaskTable) -> list[Limit]:
    if mask.min is None and mask.max is None:
        raise InputError('it sets no limit; add min or max, as in max = "0.5 dB"')
    if mask.min is not None and mask.max is not None and mask.min > mask.max:
        raise InputError("min is above max, so nothing could pass; swap them")
    if mask.start > mask.to or mask.to == 0 or mask.start == float("inf"):
        raise InputError("`from` must be finite, and `to` above 0 and not below it; correct them")
    sides = ((mask.min, True), (mask.max, False))
    return [Limit(mask.start, mask.to, level, floor) for level, floor in sides if level is not None]
