"""`zobel check`."""

from pathlib import Path
from typing import Annotated

from harness.cli import options as o
from harness.cli.options import argument, flag, option


def check(
    paths: Annotated[list[Path], argument("PATH...", "Descriptions, netlists or folders.")],
    engines: o.Engines = None,
    at: o.At = None,
    sweep: o.SweepRange = None,
    tolerance: Annotated[
        str | None, option("--tolerance", "LOSS", "The largest chart discrepancy that passes.")
    ] = None,
    negligible: o.Negligible = None,
    phase: Annotated[bool, flag("--phase", "Add phase, group delay and return loss.")] = False,
    table: Annotated[int, option("--table", "N", "Show the paper's Table 1, 2, 3 or 4.")] = 4,
    netlist: Annotated[
        Path | None, option("--netlist", "FILE", "Compare this built circuit.")
    ] = None,
    built_tolerance: Annotated[
        str | None, option("--built-tolerance", "LOSS", "Fail if the built circuit is further off.")
    ] = None,
    measured: Annotated[
        Path | None, option("--measured", "FILE", "Compare this Touchstone, CSV or xlsx file.")
    ] = None,
    measured_tolerance: Annotated[
        str | None,
        option("--measured-tolerance", "LOSS", "Fail if the measurement is further off."),
    ] = None,
    ports: o.Ports = None,
    impedance: o.Impedance = None,
    baseline: Annotated[
        Path | None, option("--baseline", "DIR", "Fail on drift from these.")
    ] = None,
    update_baseline: Annotated[bool, flag("--update-baseline", "Record the baselines.")] = False,
    junit: Annotated[Path | None, option("--junit", "FILE", "Write JUnit XML here too.")] = None,
    side_by_side: Annotated[
        bool, flag("--side-by-side", "One table of several filters, at the first one's sweep.")
    ] = False,
    format: o.Format = None,
    out: o.Out = None,
    unit: o.Unit = "np",
    columns: o.Columns = None,
    digits: o.Digits = None,
    all_rows: o.AllRows = False,
    plot: o.PlotFile = None,
) -> None:
    """Cross-check filters, and give a verdict.

    \b
    Example:
      zobel check examples/paper.toml --at 3750,7500 --tolerance 0.06Np
      zobel check examples --baseline examples/baselines --out report.html
    """
    from harness import quantities
    from harness.checking import Options
    from harness.cli import inputs
    from harness.cli.check_run import CheckRun
    from harness.cli.output import output_of

    inputs.within("--table", table, 1, 4)
    options = Options(
        engines=inputs.engines_of(engines),
        sweep=inputs.sweep_of(at, sweep),
        tolerance=inputs.parsed("--tolerance", tolerance, quantities.loss),
        phase=phase,
        built_tolerance=inputs.parsed("--built-tolerance", built_tolerance, quantities.loss),
        measured_tolerance=inputs.parsed(
            "--measured-tolerance", measured_tolerance, quantities.loss
        ),
    )
    CheckRun(
        options,
        output_of(format, out, unit, columns, digits, all_rows, plot),
        *inputs.terminals_of(ports, impedance),
        negligible=inputs.negligible_of(negligible),
        table=table,
        netlist=netlist,
        measured=measured,
        baseline=baseline,
        update_baseline=update_baseline,
        junit=junit,
        side_by_side=side_by_side,
    ).run(paths)
