"""One run of `zobel check` over its files."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

from harness import files
from harness.baseline_folder import open_folder
from harness.batch import check_file, descriptions_in
from harness.checking import Options, run_check
from harness.cli.output import Output, with_progress
from harness.descriptions.description import Description
from harness.errors import InputError
from harness.loading import NETLIST_SUFFIXES, load, load_netlist
from harness.measurements import read_measurement
from harness.working_tables import as_table
from reports.junit import junit_xml
from reports.records import Result


@dataclass
class CheckRun:
    """The command's options, parsed."""

    options: Options
    output: Output
    ports: tuple[str, str] | None
    impedance: float | None
    negligible: float | None
    table: int
    netlist: Path | None
    measured: Path | None
    baseline: Path | None
    update_baseline: bool
    junit: Path | None
    side_by_side: bool
    read: list[Path] = field(default_factory=list)

    def run(self, paths: list[Path]) -> NoReturn:
        """Check every file, write the reports, and exit."""
        found = descriptions_in(paths)
        self._refuse_conflicts(found)
        inputs = [*found, self.netlist, self.measured]
        self.output.protect(inputs, self.junit)
        if self.measured:
            self.options = replace(self.options, measurement=read_measurement(self.measured))
        baselines = None
        if self.baseline:
            baselines = open_folder(self.baseline, paths, update=self.update_baseline)
            inputs += [baselines.file_of(path) for path in found]
        results = [
            check_file(path, self._load, self._check, baselines)
            for path in with_progress(found, len(found), "Checking")
        ]
        if baselines:
            results += baselines.vanished([path for path in paths if path.is_dir()], found)
        self.output.protect([*inputs, *self.read], self.junit)
        if self.junit:
            files.write_atomically(self.junit, [junit_xml(results, self.output.style)])
        self.output.finish(results, beside=self.side_by_side)

    def _refuse_conflicts(self, found: list[Path]) -> None:
        has_netlist = self.netlist or any(p.suffix.lower() in NETLIST_SUFFIXES for p in found)
        conflicts = {
            "--update-baseline: it needs a folder; add --baseline DIR": (
                self.update_baseline and not self.baseline
            ),
            "--measured-tolerance: there is no measurement; add --measured FILE": (
                self.options.measured_tolerance is not None and not self.measured
            ),
            "--measured: it brings its own frequencies; leave out --at and --sweep": (
                self.measured and self.options.sweep
            ),
            "--ports and --impedance are for a netlist; set `impedance` in the description": (
                (self.ports or self.impedance) and not has_netlist
            ),
            "--plot: it draws one filter; name one, or use --out report.html": (
                self.output.plot and len(found) > 1
            ),
        }
        for message, arises in conflicts.items():
            if arises:
                raise InputError(message)

    def _load(self, path: Path) -> Description:
        bare = path.suffix.lower() in NETLIST_SUFFIXES
        description = load_netlist(path, self.ports, self.impedance) if bare else load(path)
        self.read += description.files
        return description.read_with(self.negligible)

    def _check(self, description: Description) -> Result:
        if self.side_by_side and not self.options.sweep:
            self.options = replace(self.options, sweep=description.sweep)
        built = None
        if self.netlist:
            ends = description.circuit.source, description.circuit.load
            built = load_netlist(self.netlist, self.ports, self.impedance, ends)
            self.read += built.files
        result = run_check(description, replace(self.options, built=built))
        return result if self.table == 4 else as_table(result, description, self.table)
