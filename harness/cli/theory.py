"""The commands that follow the paper: `paper`, `charts`, `twoport` and `pair`."""

from pathlib import Path
from typing import Annotated

from harness.cli import options as o
from harness.cli.options import argument, flag, option
from harness.errors import InputError, at


def paper(
    table: Annotated[int, option("--table", "N", "The paper's Table 1, 2, 3 or 4 (default).")] = 4,
    negligible: o.Negligible = None,
    engines: o.Engines = None,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    plot: o.PlotFile = None,
) -> None:
    """Compute the paper's example, beside its printed figures.

    \b
    Example:
      zobel paper --table 3
    """
    from dataclasses import replace

    from harness.cli import inputs
    from harness.cli.output import output_of
    from harness.paper import paper_result

    inputs.within("--table", table, 1, 4)
    output = output_of(format, out, unit, columns, digits, plot=plot)
    if output.format == "table" and table > 1 and digits is None:  # As many as the paper has.
        output = replace(output, style=replace(output.style, digits=3 if unit == "np" else 2))
    output.protect([])
    output.finish(
        [paper_result(table, inputs.engines_of(engines), inputs.negligible_of(negligible))]
    )


def charts(
    path: Annotated[Path | None, argument("[FILE]", "A description, to work through.")] = None,
    frequency: Annotated[str | None, option("--at", "F", "The frequency to work at.")] = None,
    out: Annotated[Path | None, option("--out", "DIR", "Draw the charts into this folder.")] = None,
    negligible: o.Negligible = None,
    unit: o.Unit = "np",
) -> None:
    """Draw the 19 charts, and work one frequency through them.

    \b
    Example:
      zobel charts examples/paper.toml --at 3750 --out charts
    """
    import numpy as np

    from harness import files, quantities
    from harness.cli import inputs
    from harness.cli.output import output_of, send, tell, with_progress
    from harness.loading import load
    from harness.working_tables import worked_text
    from zobel_core import chart_curves
    from zobel_core.working import working

    if (path is None) != (frequency is None) or not (path or out):
        raise InputError("charts: give --out DIR, or a description with --at F, or both")
    marks, rho = [], inputs.negligible_of(negligible)
    if path:
        description = load(path).read_with(rho)
        with at("--at"):
            hertz = quantities.finite_frequency(frequency)
        steps = working(description.design, np.array([hertz]))
        marks = chart_curves.marks(steps)
        text = worked_text(description, steps, hertz, output_of(None, None, unit).style.unit)
        send(None, [text], as_text=True)
    if out:
        from reports.charts import chart_files

        for name, data in with_progress(chart_files(marks), 20, "Drawing"):
            files.refuse_overwriting([out / name], [path])
            files.write_atomically(out / name, [data])
        tell(f"Wrote chart-01.svg to chart-19.svg, and charts.pdf, in {out}.")


def twoport(
    path: Annotated[Path, argument("FILE", "A description, a netlist or a Touchstone file.")],
    frequencies: o.At = None,
    sweep: o.SweepRange = None,
    ports: o.Ports = None,
    impedance: o.Impedance = None,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    all_rows: o.AllRows = False,
) -> None:
    """Give a two-port's image and recurrent parameters.

    \b
    Example:
      zobel twoport examples/paper.toml --at 5k,6k
    """
    from harness.cli import inputs
    from harness.cli.output import output_of
    from harness.loading import NETLIST_SUFFIXES
    from harness.measurements import is_touchstone, read_measurement
    from harness.twoport import of_circuit, of_measurement

    output, span = (
        output_of(format, out, unit, columns, digits, all_rows),
        inputs.sweep_of(frequencies, sweep),
    )
    if not is_touchstone(path):
        # These parameters do not depend on the terminations, so a bare netlist needs none.
        ohms = impedance or ("50" if path.suffix.lower() in NETLIST_SUFFIXES else None)
        description = inputs.loaded(path, ports, ohms, span)
        output.protect(description.files)
        output.finish([of_circuit(description)])
    if span or ports or impedance:
        raise InputError(f"{path}: it has its own frequencies and ports; leave out those options")
    output.protect([path])
    measurement = read_measurement(path)
    with at(path):
        result = of_measurement(path.stem, measurement)
    output.finish([result])


def pair(
    paths: Annotated[
        list[Path] | None, argument("LOW HIGH", "Two descriptions with x-ends.")
    ] = None,
    rules: Annotated[bool, flag("--rules", "Compute the paper's best x and m instead.")] = False,
    engines: o.Engines = None,
    frequencies: o.At = None,
    sweep: o.SweepRange = None,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    all_rows: o.AllRows = False,
    plot: o.PlotFile = None,
) -> None:
    """Join two complementary filters at their x-ends.

    \b
    Example:
      zobel pair examples/diplexer-low.toml examples/diplexer-high.toml
      zobel pair --rules
    """
    from harness.cli import inputs
    from harness.cli.output import output_of
    from harness.loading import load
    from harness.pairs import pair_result, rules_result

    output = output_of(format, out, unit, columns, digits, all_rows, plot)
    if len(paths or ()) != (0 if rules else 2):
        raise InputError("pair: give two descriptions, or --rules alone")
    output.protect(paths or ())
    if not paths:
        output.finish([rules_result()])
    low, high = map(load, paths)
    output.finish(
        [pair_result(low, high, inputs.sweep_of(frequencies, sweep), inputs.engines_of(engines))]
    )
