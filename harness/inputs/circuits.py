"""Read a user's circuit as a filter."""

from dataclasses import dataclass
from pathlib import Path

from harness import files
from harness.errors import InputError, at
from harness.filters import Filter
from harness.inputs import sweeps
from harness.inputs.options import Options
from netlists.circuit import CircuitError
from netlists.spice.reader import read_netlist
from netlists.spice.writer import Analysis
from netlists.stages import stages_of

NETLIST_SUFFIXES = (".cir", ".net", ".sp", ".spi", ".spice", ".ckt", ".lib", ".sub", ".mod", ".inc")


@dataclass(frozen=True)
class CircuitFile:
    """The filter in a file, the file's own analysis if it has one, and every file that was read."""

    filter: Filter
    analysis: Analysis | None
    files: tuple[Path, ...]

    @property
    def sweep(self) -> sweeps.Sweep:
        """The file's own sweep, or else one that shows the filter."""
        if self.analysis is None:
            return sweeps.circuit_sweep(self.filter.circuit)
        with at(f"{self.filter.place}: .ac"):
            if self.analysis.spacing is None:
                return sweeps.listed_sweep(self.analysis.frequencies)
            start, stop = self.analysis.frequencies
            return sweeps.range_sweep(start, stop, self.analysis.points, self.analysis.spacing)


def is_circuit(path: Path) -> bool:
    """Whether a file's name marks it as a circuit."""
    return path.suffix.lower() in NETLIST_SUFFIXES


def read_circuit(
    path: Path, options: Options, fallback: tuple[float, float] | None = None
) -> CircuitFile:
    """`fallback` is the source and the load for a circuit that has neither."""
    read: list[Path] = []

    def read_text(file: Path) -> str:
        read.append(file)
        return files.read_text(file)

    try:
        netlist = read_netlist(path, read_text, options.ports, options.impedance, fallback)
    except CircuitError as error:
        raise InputError(str(error)) from None
    try:
        stages_of(netlist.circuit)
    except CircuitError as error:
        raise InputError(f"{path}: {error}") from None
    filter = Filter(str(path), netlist.circuit, notes=netlist.notes)
    return CircuitFile(filter, netlist.analysis, tuple(read))
