"""Which format an output is in, and in what unit."""

from collections.abc import Mapping
from pathlib import Path

from harness.errors import InputError, one_of
from reports.formats import FORMATS
from reports.text import UNITS, Unit

REPORT_SUFFIXES = {name: form.suffixes for name, form in FORMATS.items()}


def implied_format(path: Path, suffixes: Mapping[str, tuple[str, ...]]) -> str:
    """The format that a file's ending implies."""
    for name, endings in suffixes.items():
        if path.suffix.lower() in endings:
            return name
    known = ", ".join(endings[0] for endings in suffixes.values())
    raise InputError(f"the ending of {path} names no format; use {known}")


def unit_named(name: str) -> Unit:
    """A unit of loss."""
    return UNITS[one_of(name, UNITS, "unit")]
