"""Read a network analyser's file, or a table of measured losses."""

import re
from pathlib import Path

from harness import files
from harness.errors import InputError, at
from harness.inputs.measurements.measurement import Measurement
from harness.inputs.measurements.tables import read_delimited, read_workbook
from harness.inputs.measurements.touchstone import read_touchstone

__all__ = ["Measurement", "is_touchstone", "read_measurement"]


def is_touchstone(path: Path) -> bool:
    """Whether a file's name marks it as Touchstone."""
    return re.fullmatch(r"\.([syzgh]\d+p|ts)", path.suffix.lower()) is not None


def read_measurement(path: Path, column: str | None = None) -> Measurement:
    """Touchstone, xlsx or delimited text, by the file's ending."""
    data = files.read_bytes(path)
    if re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(f"{path}: this is a Python pickle, and is never opened; export it as text")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook; save it as .xlsx or .csv")
    if data.startswith(b"PK\x03\x04") and not is_touchstone(path):
        with at(path):
            return read_workbook(data)
    text = files.decode(data, path)
    with at(path):
        return (
            read_touchstone(text, path.suffix.lower())
            if is_touchstone(path)
            else read_delimited(text)
        )
