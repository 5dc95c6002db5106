"""Read a user's description or netlist, under the options that were given."""

from dataclasses import replace
from pathlib import Path

from harness import files
from harness.errors import InputError, at
from harness.inputs.circuits import is_circuit, read_circuit
from harness.inputs.descriptions import toml_text
from harness.inputs.descriptions.description import Description, describe
from harness.inputs.options import NO_OPTIONS, Options
from harness.inputs.requirements import Requirements

_OTHER_KINDS = {
    (".asc", ".kicad_sch", ".sch"): "this is a schematic; export a SPICE netlist from it",
    (".s2p", ".ts", ".csv", ".xlsx"): "this is a measurement; give a description, and --measured",
}


def load(path: Path, options: Options = NO_OPTIONS) -> Description:
    """A description or, by its file ending, a netlist."""
    for suffixes, problem in _OTHER_KINDS.items():
        if path.suffix.lower() in suffixes:
            raise InputError(f"{path}: {problem}")
    if is_circuit(path):
        file = read_circuit(path, options)
        description = Description(
            path.stem, file.filter, Requirements(file.sweep), files=file.files
        )
    else:
        text = files.read_text(path)
        with at(path):
            data = toml_text.parse(text)
        description = describe(data, str(path), (path,))
    return _under(options, description)


def _under(options: Options, description: Description) -> Description:
    own, filter = description.requirements, description.filter
    built, read = own.built, description.files
    if options.netlist:
        file = read_circuit(options.netlist, options, filter.ends)
        built = file.filter
        read += file.files
    requirements = replace(
        own,
        sweep=options.sweep or own.sweep,
        tolerance=own.tolerance if options.tolerance is None else options.tolerance,
        phase=options.phase,
        built=built,
        built_tolerance=options.built_tolerance,
        measurement=options.measurement,
        measured_tolerance=options.measured_tolerance,
    )
    filter = filter.read_with(options.negligible)
    return replace(description, filter=filter, requirements=requirements, files=read)


def refuse_stray_terminals(paths: list[Path], options: Options) -> None:
    """Stop if there are options for a netlist, and no netlist."""
    if (options.ports or options.impedance) and not (
        options.netlist or any(map(is_circuit, paths))
    ):
        raise InputError(
            "--ports and --impedance are for a netlist; set `impedance` in the description"
        )
