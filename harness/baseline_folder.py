"""A folder of baselines, which mirrors a folder of descriptions."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from harness import baselines, files
from harness.descriptions.description import Description
from harness.errors import InputError
from reports.records import Finding, Plot, Result
from reports.text import listed, say

# It says which folder is mirrored, so that a check of one file finds the same baseline.
_MARKER = ".zobel-baselines"
_RECORD = "record it with --update-baseline"
_OLD_RULE = (
    "The baseline was recorded when the nearest chart was always read, so it is compared with "
    "negligible = 1. To move it to today's rule, record it again with --update-baseline."
)


@dataclass(frozen=True)
class BaselineFolder:
    """`folder` holds a file for each description under `root`."""

    folder: Path
    root: Path
    update: bool

    def file_of(self, path: Path) -> Path:
        """A description's baseline."""
        relative = _absolute(path).relative_to(self.root)
        stem = relative.stem if relative.suffix == ".toml" else relative.name
        return self.folder / relative.with_name(f"{stem}.json")

    def apply(self, path: Path, description: Description, result: Result) -> Result:
        """The result, with the comparison against its baseline; or record the baseline."""
        file = self.file_of(path)
        if self.update:
            return _with(result, [self._record(file, description, result)])
        if not file.exists():
            words = "This filter is new: it has no baseline at {}; {}."
            return _with(result, [Finding(say(words, file, _RECORD), "failure")])
        old = baselines.read(file)
        new = baselines.record(description, result)
        found = [Finding(text, "failure") for text in baselines.drift(old, new, description)]
        found = found or [Finding(say("Nothing has moved since the baseline."))]
        if old.format == 1 and "chart_np" in old.columns:
            found.append(Finding(say(_OLD_RULE), "note", for_folder=True))
        if fresh := [name for name in new.engines if name not in old.engines]:
            found.append(Finding(say("{} did not run for the baseline.", listed(fresh)), "note"))
        plots = partial(_plots, result.plots, old, description)
        return replace(_with(result, found), plots=plots)

    def vanished(self, folders: Sequence[Path], checked: Sequence[Path]) -> list[Result]:
        """A result for each baseline whose description has gone from one of `folders`."""
        expected, results = {self.file_of(path) for path in checked}, []
        mirrors = {self.folder / _absolute(folder).relative_to(self.root) for folder in folders}
        for file in sorted(
            {file for mirror in mirrors for file in mirror.rglob("*.json")} - expected
        ):
            described = self.root / file.relative_to(self.folder).with_suffix("")
            if described.is_file() or not _looks_like_baseline(file):
                continue  # A netlist's, which a folder's check does not cover; or not ours.
            name = file.relative_to(self.folder).with_suffix("").as_posix()
            if self.update:
                file.unlink()
                headline, found = say("The filter is gone, and its baseline is removed."), []
            else:
                words = (
                    "This filter has vanished, but {} remains; restore it, or --update-baseline."
                )
                headline, found = say(""), [Finding(say(words, file), "failure")]
            results.append(Result(name, headline, findings=tuple(found), source=str(file)))
        return results

    def _record(self, file: Path, description: Description, result: Result) -> Finding:
        if not result.facts["engines_agree"]:
            return Finding(say("No baseline is recorded while the engines disagree."), "caveat")
        new = baselines.record(description, result)
        try:
            old = baselines.read(file)
            alike = (old.format, old.name, old.engines) == (new.format, new.name, new.engines)
            if alike and not baselines.drift(old, new, description):
                return Finding(say("The baseline {} is up to date.", file), "note")
        except baselines.NewerFormat:
            raise
        except InputError:
            pass  # It is missing or damaged, and about to be replaced.
        files.refuse_overwriting([file], description.files)
        files.write_atomically(file, [new.text()])
        marker = {"format": 1, "root": _relative(self.root, self.folder)}
        files.write_atomically(self.folder / _MARKER, [json.dumps(marker) + "\n"])
        return Finding(say("The baseline {} is recorded.", file), "note")


def open_folder(folder: Path, paths: Sequence[Path], *, update: bool) -> BaselineFolder:
    """The baselines in `folder`, for a check of these files and folders."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: --baseline takes a folder, and this is a file; name a folder")
    places = [_absolute(path) if path.is_dir() else _absolute(path).parent for path in paths]
    root, recorded = Path(os.path.commonpath(places)), _recorded_root(folder)
    if recorded and root.is_relative_to(recorded):
        root = recorded
    elif recorded and update and recorded.is_dir() and any(recorded.rglob("*.toml")):
        raise InputError(
            f"{folder}: it holds the baselines of {os.path.relpath(recorded)}, and these filters "
            "lie outside that; give them a baseline folder of their own"
        )
    return BaselineFolder(folder, root, update)


def _recorded_root(folder: Path) -> Path | None:
    marker = folder / _MARKER
    if not marker.exists():
        return None
    try:
        return _absolute(folder.resolve() / json.loads(files.read_text(marker))["root"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{marker}: it is damaged; delete it, and check the whole folder"
        ) from None


def _absolute(path: Path) -> Path:
    """With links resolved, but for the file's own name."""
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _relative(path: Path, start: Path) -> str:
    return Path(os.path.relpath(path, start.resolve())).as_posix()


def _looks_like_baseline(file: Path) -> bool:
    data = files.read_bytes(file)
    return b'"elements"' in data and b'"settings"' in data


def _with(result: Result, findings: list[Finding]) -> Result:
    return replace(result, findings=(*result.findings, *findings))


def _plots(
    others: Callable[[], Sequence[Plot]], old: baselines.Baseline, description: Description
) -> list[Plot]:
    plots = list(others())
    return [*plots[:1], baselines.before_and_after(old, description), *plots[1:]]
