"""`zobel netlist`."""

from pathlib import Path
from typing import Annotated

from harness.cli import options as o
from harness.cli.options import argument, flag, option


def netlist(
    path: Annotated[Path, argument("FILE", "A description or a netlist.")],
    format: Annotated[
        str | None, option("--format", "NAME", "spice, subckt, ltspice, csv, svg or touchstone.")
    ] = None,
    out: o.Out = None,
    no_merge: Annotated[bool, flag("--no-merge", "Keep the sections' arms apart.")] = False,
    equivalent: Annotated[
        bool, flag("--equivalent", "The other structure of the same loss.")
    ] = False,
    built: Annotated[bool, flag("--built", "With values rounded as [build] says.")] = False,
    at: o.At = None,
    sweep: o.SweepRange = None,
    ports: o.Ports = None,
    impedance: o.Impedance = None,
) -> None:
    """Write a filter's circuit, schematic or S-parameters.

    \b
    Example:
      zobel netlist examples/paper.toml --out paper.cir
      zobel netlist examples/paper.toml --equivalent --format csv
    """
    from harness import files
    from harness.cli import parsing
    from harness.cli.exports import EXPORTS, restructured
    from harness.cli.output import format_of, send, tell
    from harness.inputs.loading import load, refuse_stray_terminals

    chosen = format_of(format, out, {name: export.suffixes for name, export in EXPORTS.items()})
    options = parsing.circuit_options(at=at, sweep=sweep, ports=ports, impedance=impedance)
    refuse_stray_terminals([path], options)
    description = load(path, options)
    files.refuse_overwriting([out], description.files)
    description = restructured(description, equivalent=equivalent, merge=not no_merge, built=built)
    send(out, EXPORTS[chosen].write(description))
    for note in description.filter.notes:
        tell(note)
