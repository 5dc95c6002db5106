"""The commands that run many filters: `survey` and `yield`."""

from pathlib import Path
from typing import Annotated

from harness.cli import options as o
from harness.cli.options import argument, option


def survey(
    path: Annotated[
        Path | None, argument("[FILE]", "A description with [vary], or stored results (.csv).")
    ] = None,
    random: Annotated[
        int | None, option("--random", "N", "Survey this many random filters.")
    ] = None,
    seed: Annotated[int, option("--seed", "S", "The seed of the random filters (default 0).")] = 0,
    row: Annotated[int | None, option("--row", "N", "Write this design as a description.")] = None,
    engines: Annotated[
        str | None, option("--engines", "A,B", "Engines to run besides chart, image and abcd.")
    ] = None,
    negligible: o.Negligible = None,
    jobs: Annotated[
        int | None, option("--jobs", "N", "Processes to use (default: all cores).")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on a Dask cluster.")
    ] = None,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    all_rows: o.AllRows = False,
    plot: o.PlotFile = None,
) -> None:
    """Check many designs, one row each. A run with --out can be resumed.

    \b
    Example:
      zobel survey --random 60 --seed 1 --out survey.csv
      zobel survey survey.csv --row 17
    """
    from harness.cli import inputs, survey_run
    from harness.cli.output import output_of

    inputs.within("--jobs", jobs, 1, 4096)
    source = survey_run.source_of(
        path, random, seed, inputs.engines_of(engines), inputs.negligible_of(negligible)
    )
    if row is not None:
        survey_run.write_design(source, row, out)
        return
    output = output_of(format, out, unit, columns, digits, all_rows, plot)
    output.protect([path])
    survey_run.run(source, output, jobs or -1, scheduler)


def yield_(
    path: Annotated[Path, argument("FILE", "A description with [[mask]] and [spread].")],
    trials: Annotated[int, option("--trials", "N", "How many filters to draw (10,000).")] = 10_000,
    seed: Annotated[int, option("--seed", "S", "The seed of the draws (default 0).")] = 0,
    engines: Annotated[
        str | None, option("--engines", "A,B", "The network engines that check the worst trial.")
    ] = None,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    all_rows: o.AllRows = False,
    plot: o.PlotFile = None,
) -> None:
    """Find the share of built filters that meet the mask.

    \b
    Example:
      zobel yield examples/harmonic-filter.toml --trials 2000 --unit db
    """
    from harness.cli import inputs
    from harness.cli.output import output_of
    from harness.loading import load
    from harness.yields import yield_result

    inputs.within("--trials", trials, 1, 10**9)
    inputs.within("--seed", seed, 0, 2**63)
    output = output_of(format, out, unit, columns, digits, all_rows, plot)
    output.protect([path])
    output.finish([yield_result(load(path), trials, seed, inputs.engines_of(engines))])
