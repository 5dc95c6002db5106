"""What a command's options, or a function's arguments, put in place of a description's keys."""

from dataclasses import dataclass
from pathlib import Path

from harness.inputs.measurements.measurement import Measurement
from harness.inputs.sweeps import Sweep


@dataclass(frozen=True)
class Options:
    """Each None leaves the description's own."""

    sweep: Sweep | None = None
    tolerance: float | None = None
    negligible: float | None = None
    phase: bool = False
    netlist: Path | None = None
    ports: tuple[str, str] | None = None
    impedance: float | None = None
    built_tolerance: float | None = None
    measurement: Measurement | None = None
    measured_tolerance: float | None = None


NO_OPTIONS = Options()
