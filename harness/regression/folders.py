"""Check files and folders. One bad file is one result, and does not stop the rest."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from harness.engines import ENGINES
from harness.errors import EngineError, InputError
from harness.filters import Filter
from harness.inputs.descriptions.description import Description
from harness.inputs.loading import load
from harness.inputs.options import NO_OPTIONS, Options
from harness.regression.baseline_folder import BaselineFolder
from harness.studies.working_tables import as_table
from harness.verdict.case import Judgement
from harness.verdict.check import JUDGEMENTS, run_check
from harness.verdict.judgements.discrepancy import NoWorst
from reports.records import BAD_INPUT, ENGINE_DOWN, Result
from reports.text import say

_WORTH_SHARING = 40
_LARGEST_BATCH = 10


@dataclass(frozen=True)
class Checker:
    """How each file is checked. `table` is the number of the paper's table to show."""

    options: Options = NO_OPTIONS
    engines: list[str] | None = None
    baselines: BaselineFolder | None = None
    table: int = 4
    judgements: Sequence[Judgement] = JUDGEMENTS

    def check(self, path: Path) -> Result:
        """One file's result, which is an error if it cannot be read or an engine cannot run."""
        try:
            return self._check(path)
        except (InputError, EngineError) as error:
            return Result(
                name=path.stem,
                headline=say("{}", error),
                error=BAD_INPUT if isinstance(error, InputError) else ENGINE_DOWN,
                place=str(path),
                facts=(NoWorst(),),
            )

    def check_all(self, paths: Sequence[Path], jobs: int | None) -> Iterator[Result]:
        """Each file's result, in order. A few files are done before other processes could start."""
        if jobs == 1 or (jobs is None and len(paths) < _WORTH_SHARING) or len(paths) < 2:
            yield from map(self.check, paths)
            return
        from harness.processes import in_order

        size = 1 + min(len(paths) // _WORTH_SHARING, _LARGEST_BATCH)
        batches = [paths[start : start + size] for start in range(0, len(paths), size)]
        for results in in_order(partial(self._check_from, os.getcwd()), batches, jobs):
            yield from results

    def _check_from(self, folder: str, paths: Sequence[Path]) -> list[Result]:
        os.chdir(folder)  # A worker may be left from a run in another folder.
        return [self.check(path) for path in paths]

    def _check(self, path: Path) -> Result:
        description = load(path, self.options)
        filter, requirements = description.filter, description.requirements
        self._refuse_idle_tolerance(filter)
        self._refuse_idle_measurement_options(description)
        if self.baselines and not self.baselines.update:
            requirements = replace(requirements, baseline=self.baselines.file_of(path))
        engines = self._engines_for(description)
        result = run_check(description.name, filter, requirements, engines, self.judgements)
        if self.table != 4:
            result = as_table(result, filter, self.table)
        findings = result.findings
        if self.baselines and self.baselines.update:
            findings += (self.baselines.record(path, description, result),)
        return replace(result, findings=findings, files=description.files)

    def _engines_for(self, description: Description) -> list[str] | None:
        """One list serves a whole folder, so a description of a circuit takes those that apply."""
        if self.engines and description.table and not description.filter.composite:
            return [name for name in self.engines if ENGINES[name].network] or self.engines
        return self.engines

    def _refuse_idle_measurement_options(self, description: Description) -> None:
        given = {
            "--measured-tolerance": self.options.measured_tolerance,
            "--measured-column": self.options.measured_column,
            "--floor": self.options.floor,
        }
        for flag, value in given.items():
            if value is not None and not description.requirements.measurement:
                place = description.filter.place
                raise InputError(f"{place}: {flag}: there is no measurement; add --measured FILE")

    def _refuse_idle_tolerance(self, filter: Filter) -> None:
        names = self.engines or list(ENGINES)
        can_judge = filter.composite and "chart" in names and any(ENGINES[n].exact for n in names)
        if self.options.tolerance is not None and not can_judge:
            raise InputError(
                f"{filter.place}: --tolerance judges the chart against the network; give a "
                "description, and run chart and an exact engine"
            )


def descriptions_in(paths: Sequence[Path]) -> list[Path]:
    """The files named, and each .toml below the folders named, once each."""
    found: dict[str, Path] = {}
    for path in paths:
        inside = _walk(path) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"{path}: this folder has no description (.toml); check the path")
        for file in inside:
            found.setdefault(os.path.abspath(file), file)
    return list(found.values())


def _walk(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror}); check its rights")

    found = []
    seen = set()
    for place, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(os.path.realpath(place))
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and os.path.realpath(Path(place, name)) not in seen
        ]
        visible = (name for name in names if not name.startswith(".") and name != "pyproject.toml")
        found += [Path(place, name) for name in visible if name.lower().endswith(".toml")]
    return sorted(found)
