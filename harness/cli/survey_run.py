"""One run of `zobel survey`."""

import json
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from math import isnan
from pathlib import Path
from typing import NoReturn

import typer

from harness import files
from harness.cli.inputs import within
from harness.cli.output import Output, send, tell, with_progress
from harness.descriptions import toml_text
from harness.engines import engine_names, require_ngspice
from harness.errors import InputError
from harness.loading import load
from harness.surveys import store
from harness.surveys.plan import MAX_DESIGNS, Plan, grid_plan
from harness.surveys.rows import Row, survey_rows
from harness.surveys.summary import survey_result, tally_text
from reports.records import FAILED, PASSED, Style

_BROKEN_PIPE = 141  # As a shell reports it.


def source_of(
    path: Path | None,
    random: int | None,
    seed: int,
    more: list[str] | None,
    negligible: float | None,
) -> Plan | Path:
    """The designs to check, or the file of stored results to show."""
    engines = tuple(engine_names(["chart", "image", "abcd", *(more or ())]))
    within("--random", random, 1, MAX_DESIGNS)
    if (path is None) == (random is None):
        raise InputError("survey: give a description with [vary], stored results, or --random N")
    if path is None:
        return Plan(random or 0, engines, seed, negligible=negligible)
    if path.suffix.lower() == ".csv":
        if negligible is not None:
            raise InputError(f"{path}: stored results keep their own rule; leave out --negligible")
        return path
    return grid_plan(load(path), engines, negligible)


def write_design(source: Plan | Path, number: int, out: Path | None) -> None:
    """One row as a description."""
    files.refuse_existing(out)
    if isinstance(source, Plan):
        within("--row", number, 1, source.count)
        data, rule = source.design(number), source.negligible
    else:
        columns = store.read(source)
        try:
            data = dict(json.loads(columns["description"][columns["design"] == number][0]))
            rule = float(store.rules_of(columns)[columns["design"] == number][0])
        except (IndexError, ValueError, TypeError):
            raise InputError(
                f"{source}: it has no whole design {number}; give a listed one"
            ) from None
    if rule is not None and not isnan(rule):
        data["negligible"] = rule
    send(out, [toml_text.dump({"format": 1} | data)])


def run(source: Plan | Path, output: Output, jobs: int, scheduler: str | None) -> NoReturn:
    """Rows stream to a CSV. For another format they go to a draft beside it until all are done."""
    if isinstance(source, Path):
        output.finish([survey_result(source.stem, store.read(source))])
    if "ngspice" in source.engines and not scheduler:
        require_ngspice()
    streams = output.format == "csv" and not (
        output.columns or output.plot or output.style.digits is not None
    )
    style = output.style if streams else Style()
    file = output.path
    if file and not streams:
        file = file.with_name(f"{file.name}.partial.csv")
    source = store.as_begun(file, source, style) if file else source
    if source.format == 1:
        tell(
            f"{file} was begun when the nearest chart was always read, so it goes on with "
            "negligible = 1. For today's rule, name a new file."
        )
    stream, counts = store.resume(file, source, style) if file else (None, [0, 0])
    if counts[0]:
        tell(f"Resuming {file} after design {counts[0]:,}.")
    rows = survey_rows(source, counts[0] + 1, jobs, scheduler)
    rows = _counted(with_progress(rows, source.count, "Surveying", counts[0]), counts)
    lines = store.lines(source, rows, style)
    if stream:
        with stream:
            for line in lines:
                stream.write(line.encode())
                stream.flush()
    elif streams:
        send(None, chain([store.header(source, style)], lines))
    if streams and counts[0] < source.count:  # The reader has left, so there is no verdict.
        warnings.filterwarnings("ignore", ".* tasks ", UserWarning)  # joblib's, on cancelling.
        raise typer.Exit(_BROKEN_PIPE)
    if streams:
        if "negligible" not in source.axes:
            tell(f"The charts are read with negligible = {source.rule:g}.")
        tell(f"{'FAIL' if counts[1] else 'PASS'}: {tally_text(*counts).render()}")
        raise typer.Exit(FAILED if counts[1] else PASSED)
    columns = (
        store.read(file) if file else store.parse([store.header(source, style), *lines], "survey")
    )
    try:
        output.finish(
            [
                survey_result(
                    source.base.get("name") or f"Random filters, seed {source.seed}", columns
                )
            ]
        )
    except typer.Exit:
        if file:
            file.unlink()
        raise


def _counted(rows: Iterable[Row], counts: list[int]) -> Iterator[Row]:
    """Add the rows, and those that did not pass, to `counts` as they go by."""
    for row in rows:
        counts[0] += 1
        counts[1] += row["verdict"] != "pass"
        yield row
