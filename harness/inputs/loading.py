"""Read a user's description or circuit, under the options that were given."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from harness import files
from harness.errors import InputError, at
from harness.inputs.circuits import Unsaved, is_circuit, read_circuit
from harness.inputs.descriptions import toml_text
from harness.inputs.descriptions.description import Description, describe
from harness.inputs.descriptions.named_files import circuit_of, named_file
from harness.inputs.measurements import read_measurement
from harness.inputs.options import NO_OPTIONS, Options
from harness.inputs.requirements import Requirements

_MEASUREMENTS = (".s2p", ".ts", ".csv", ".xlsx")


def load(path: Path, options: Options = NO_OPTIONS) -> Description:
    """A description or, by its file ending, a netlist or a schematic."""
    if path.suffix.lower() in _MEASUREMENTS:
        raise InputError(f"{path}: this is a measurement; give a description, and --measured")
    if is_circuit(path):
        return from_circuit(path, path.stem, options)
    description = from_keys(keys_in(path), str(path), path.parent, options)
    return replace(description, files=(path, *description.files))


def keys_in(path: Path) -> dict[str, Any]:
    """A description's keys, as they were written."""
    text = files.read_text(path)
    with at(path):
        return toml_text.parse(text)


def from_circuit(source: Path | Unsaved, name: str, options: Options) -> Description:
    """A circuit that is held to nothing but the options."""
    file = read_circuit(source, options.terminals)
    requirements = Requirements(options.sweep or file.sweep)
    description = Description(name, file.filter, requirements, files=file.files)
    return with_options(description, options)


def from_keys(data: dict[str, Any], place: str, folder: Path, options: Options) -> Description:
    """A description, with the options in place of its own keys."""
    description = describe(data, place, folder, options)
    if not description.filter.composite:
        options = replace(options, netlist=None)  # That one is the filter itself.
    table = description.table
    if table and table.measured and not options.measured:
        with at(place):
            options = replace(options, measured=named_file(folder, table.measured, "measured"))
    return with_options(description, options)


def with_options(description: Description, options: Options) -> Description:
    """With the options' sweep, tolerances and measurement, and their netlist as the built one."""
    given = {
        key: getattr(options, key)
        for key in ("sweep", "tolerance", "built_tolerance", "measured_tolerance", "floor")
        if getattr(options, key) is not None
    }
    requirements = replace(
        description.requirements, phase=options.phase, keeps_sweep=bool(options.sweep), **given
    )
    requirements = replace(requirements, unit=requirements.unit or options.unit)
    table, filter, read = description.table, description.filter, description.files
    if options.netlist:
        if table and table.section:
            file = circuit_of(table, description.folder, options, filter.ends)
        else:
            file = read_circuit(options.netlist, options.terminals, fallback=filter.ends)
        requirements = replace(requirements, built=file.filter)
        read += file.files
    if options.measured:
        column = options.measured_column or (table.measured_column if table else None)
        requirements = replace(requirements, measurement=read_measurement(options.measured, column))
        read += (options.measured,)
    filter = filter.read_with(options.negligible)
    return replace(description, filter=filter, requirements=requirements, files=read)


def refuse_stray_terminals(paths: list[Path], options: Options) -> None:
    """Stop if there are options for a netlist, and no netlist."""
    terminals = options.terminals
    if (terminals.ports or terminals.impedance) and not (
        options.netlist or any(map(_has_circuit, paths))
    ):
        raise InputError(
            "--ports and --impedance are for a netlist; set `impedance` in the description"
        )


def _has_circuit(path: Path) -> bool:
    try:
        return is_circuit(path) or "netlist" in keys_in(path)
    except InputError:
        return True  # Its own error says more.
