"""A description: the file that gives both a filter and its requirements."""

from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any

from harness.errors import InputError, at
from harness.filters import Filter, composite_filter
from harness.inputs.descriptions.schema import DescriptionTable, MaskTable, SweepTable, validate
from harness.inputs.descriptions.sections import composite_of
from harness.inputs.requirements import Requirements
from harness.inputs.sweeps import Sweep, default_sweep, listed_sweep, range_sweep
from netlists.e_series import rounded
from reports.records import Mask


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `harness.load` gives. Of its fields, `name` is public.

    `data` has its keys as they were written, `table` as they were understood, and `files` names
    every file that was read for it.
    """

    name: str
    filter: Filter
    requirements: Requirements
    table: DescriptionTable | None = None
    data: dict[str, Any] = field(default_factory=dict)
    files: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<Description {self.name!r}>"


def describe(data: dict[str, Any], place: str, files: tuple[Path, ...] = ()) -> Description:
    """A description from its parsed TOML."""
    with at(place):
        table = validate(data)
        composite, notes = composite_of(table)
        with at("sweep"):
            sweep = _sweep(table.sweep) if table.sweep else default_sweep(composite)
        masks = []
        for number, mask in enumerate(table.mask, 1):
            with at(f"mask {number}"):
                masks += _masks(mask)
    filter = composite_filter(place, composite, notes=tuple(notes))
    built = None
    if table.build:
        circuit = rounded(filter.circuit, table.build.inductors, table.build.capacitors)
        built = Filter(place, circuit)
    requirements = Requirements(
        sweep=sweep, masks=tuple(masks), tolerance=table.tolerance, built=built, own_built=built
    )
    return Description(table.name or Path(place).stem, filter, requirements, table, data, files)


def _sweep(table: SweepTable) -> Sweep:
    if table.frequencies is not None:
        if table.model_fields_set != {"frequencies"}:
            raise InputError("it has both a list and a range; keep `frequencies`, or the others")
        return listed_sweep(table.frequencies)
    if table.start is None or table.stop is None:
        raise InputError("give `frequencies`, or `start` and `stop`")
    return range_sweep(table.start, table.stop, table.points or 201, table.spacing or "linear")


def _masks(table: MaskTable) -> list[Mask]:
    if table.min is None and table.max is None:
        raise InputError('it sets no limit; add min or max, as in max = "0.5 dB"')
    if table.min is not None and table.max is not None and table.min > table.max:
        raise InputError("min is above max, so nothing could pass; swap them")
    if table.start > table.to or table.to == 0 or table.start == inf:
        raise InputError("`from` must be finite, and `to` above 0 and not below it; correct them")
    masks = []
    if table.min is not None:
        masks.append(Mask(table.start, table.to, table.min, is_minimum=True))
    if table.max is not None:
        masks.append(Mask(table.start, table.to, table.max, is_minimum=False))
    return masks
