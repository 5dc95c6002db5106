"""What a filter is held to. The same requirements serve a composite and a netlist."""

from dataclasses import dataclass
from pathlib import Path

from harness.filters import Filter
from harness.inputs.measurements.measurement import Measurement
from harness.inputs.sweeps import Sweep, listed_sweep
from reports.records import Mask
from reports.text import Unit


@dataclass(frozen=True)
class Requirements:
    """Tolerances are in nepers, and `unit` is the one that the limits were written in.

    `built` is the filter as built. A baseline follows `own_built`, which is the one that the
    description itself gives, whatever a single run puts in its place. The table has a measurement's
    frequencies, unless it `keeps_sweep`.
    """

    sweep: Sweep
    masks: tuple[Mask, ...] = ()
    tolerance: float | None = None
    phase: bool = False
    built: Filter | None = None
    own_built: Filter | None = None
    built_tolerance: float | None = None
    measurement: Measurement | None = None
    measured_tolerance: float | None = None
    floor: float | None = None
    keeps_sweep: bool = False
    baseline: Path | None = None
    unit: Unit | None = None

    @property
    def rows(self) -> Sweep:
        """The frequencies of the table: a measurement's own, or else the sweep's."""
        if self.measurement and not self.keeps_sweep:
            return listed_sweep(self.measurement.frequencies)
        return self.sweep

    @property
    def masks_return_loss(self) -> bool:
        """Whether a mask is on the return loss, so that the engines must agree on S11 too."""
        return any(mask.of == "return loss" for mask in self.masks)
