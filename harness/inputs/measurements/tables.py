"""A table of measured losses, as an analyser or a spreadsheet saves it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice

import numpy as np

from harness.errors import InputError, at
from harness.files import MAX_BYTES, plain_signs
from harness.inputs import quantities
from harness.inputs.measurements.headers import Layout, is_header, layout_of, loss_unit
from harness.inputs.measurements.measurement import Measurement, in_order
from netlists.circuit import Real
from reports.text import UNITS

Cell = str | float
Row = tuple[int, list[Cell]]

_HEADER_WITHIN = 500
_NUMERIC = re.compile(
    r"'?([+-]?[.,]?\d[\d.,' ]*(?:e[+-]?\d+)?|[+-]?inf)\s*([a-z/]*)", re.IGNORECASE
)
_SPREADSHEET_ERROR = r"#(N/A|NV|[A-Z/0]+[!?])$"
_NO_HEADER = (
    "no header names a frequency and a loss above the numbers; what are the columns and their "
    'units? Add a row like "Frequency (kHz), S21 (dB)"'
)


def read_delimited(text: str) -> Measurement:
    """Text whose cells are parted by tabs, semicolons, commas, bars or spaces."""
    lines = text.split("\n")
    for separator in "\t;,| ":
        if _header_index(list(islice(_split(lines, separator), _HEADER_WITHIN))) is not None:
            return _from_rows(list(_split(lines, separator)), "line", [])
    raise InputError(_NO_HEADER)


def read_workbook(data: bytes) -> Measurement:
    """The first sheet of an xlsx workbook that has such a table."""
    sheets = [(t, rows) for t, rows in _sheets(data) if _header_index(rows) is not None]
    if not sheets:
        raise InputError(_NO_HEADER)
    title, rows = sheets[0]
    notes = [f'Of the workbook\'s tables, the one on the sheet "{title}" is used.'] * (
        len(sheets) > 1
    )
    with at(f'sheet "{title}"'):
        return _from_rows(rows, "row", notes)


def _split(lines: list[str], separator: str) -> Iterable[Row]:
    if separator == " ":  # A unit in brackets stays with the word before it.
        rows: Iterable[list[str]] = (
            re.split(r"\s+(?![\s(\[])", line.strip("#! \t")) for line in lines
        )
    else:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(rows, 1):
            if any(cell.strip() for cell in cells):
                yield number, [cell.strip() for cell in cells]
    except csv.Error:
        raise InputError("a quotation mark is never closed, or a cell is huge; mend it") from None


def _sheets(data: bytes) -> list[tuple[str, list[Row]]]:
    import openpyxl

    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return "" if value is None else plain_signs(str(value)).strip()

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > MAX_BYTES:
            raise InputError("unpacked, it is larger than the limit of 100 MB; save it as .csv")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = enumerate(
                    ([cell(v) for v in row] for row in sheet.iter_rows(values_only=True)), 1
                )
                sheets.append((sheet.title, [(n, r) for n, r in rows if any(c != "" for c in r)]))
            return sheets
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file.
        raise InputError("this is no readable .xlsx workbook; save it again, or as .csv") from None


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or (len(cell) < 100 and bool(_NUMERIC.fullmatch(cell)))


def _header_index(rows: list[Row]) -> int | None:
    """The header is the row that names a frequency, one or two rows above rows of numbers."""
    for i, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        if sum(map(_is_number, cells)) > 1 and i:
            for above in range(max(i - 2, 0), i):
                header = [str(cell) for cell in rows[above][1]]
                fits = len(header) >= len(rows[i - 1][1]) and not any(map(_is_number, header))
                if is_header(header) and (above == i - 1 or (fits and _is_units(rows[i - 1][1]))):
                    return above
    return None


def _is_units(cells: list[Cell]) -> bool:
    return all(re.fullmatch(r"[\[(]?(\w{0,3}|°|-)[\])]?", str(cell)) for cell in cells)


def _from_rows(rows: list[Row], word: str, notes: list[str]) -> Measurement:
    start = _header_index(rows) or 0
    (number, names), rows = rows[start], rows[start + 1 :]
    header = [str(name) for name in names]
    if not any(map(_is_number, rows[0][1])):
        units, rows = [*rows[0][1], *[""] * len(header)], rows[1:]
        header = [f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)]
    with at(f"{word} {number}"):
        layout = layout_of(header)
    rows = _data_rows([row for row in rows if row[1] != names], layout, word, notes)
    columns = (layout.frequency, *layout.values)
    mark = _decimal_mark([cells[i] for _, cells in rows for i in columns if i < len(cells)])
    values = []
    for number, cells in rows:
        with at(f"{word} {number}"):
            values.append(_read_row(cells, header, layout, mark))
    f, loss = np.reshape(values, (-1, 2)).T
    order = in_order(f, [number for number, _ in rows], word, notes)
    loss = _signed(loss[order], layout, header[layout.values[0]], notes)
    return Measurement(f[order], loss, tuple(notes))


def _data_rows(rows: list[Row], layout: Layout, word: str, notes: list[str]) -> list[Row]:
    """Without comments, and without the words that follow the last row of numbers."""
    rows = [row for row in rows if not re.match(rf"(?!{_SPREADSHEET_ERROR})[#!]", str(row[1][0]))]
    while rows:
        cells = rows[-1][1][layout.frequency :]
        if cells and re.match(rf"[+-]?[.,]?\d|{_SPREADSHEET_ERROR}", str(cells[0])):
            break
        notes.append(f"The measurement's {word} {rows.pop()[0]} has no frequency, and is left out.")
    del notes[10:]
    return rows


def _decimal_mark(cells: list[Cell]) -> str | None:
    """The mark that the cells show to be decimal, unless they show neither or both."""
    shown = set()
    for cell in cells:
        match = isinstance(cell, str) and re.match(
            r"'?[+-]?([\d.,' ]*)([.,])(\d+)(e?)", cell.lower()
        )
        if match and match[2] not in match[1]:
            may_group = re.fullmatch(r"[1-9]\d{0,2}", match[1]) and len(match[3]) == 3
            shown |= set() if may_group and not match[4] else {match[2]}
    return shown.pop() if len(shown) == 1 else None


def _number(cell: Cell, mark: str | None) -> tuple[float, str]:
    """A cell's number, and any unit after it."""
    if not isinstance(cell, str):
        return cell, ""
    if not _is_number(cell) or not (match := _NUMERIC.fullmatch(cell)):
        what = f'"{cell[:30]}"' if cell else "an empty cell"
        raise InputError(f"{what} is no number; correct it, or remove the row")
    digits = match[1].strip()
    if "inf" in digits.lower():
        return float(digits), match[2]
    if mark:
        group = "," if mark == "." else "."
        digits = re.sub(rf"\{group}(?=\d{{3}}(?!\d))", "", digits).replace(mark, ".")
    return quantities.number(digits), match[2]


def _read_row(
    cells: list[Cell], header: list[str], layout: Layout, mark: str | None
) -> list[float]:
    """The frequency in hertz, and the value in nepers with the sign that the file gives it."""
    if any(_is_number(cell) for cell in cells[len(header) :]):
        raise InputError(
            "more numbers than the header has names; if commas are decimal, part the cells by ;"
        )
    cells = [*cells, *[""] * len(header)]
    (f, unit), (value, form), *second = (
        _number(cells[i], mark) for i in (layout.frequency, *layout.values)
    )
    hertz = quantities.frequency(f"1 {unit}") if unit else layout.hertz
    if hertz is None:
        name = header[layout.frequency][:30]
        raise InputError(f'is "{name}" in Hz, kHz or MHz? Add its unit, as in "{name} (kHz)"')
    chosen = loss_unit(form) if form else layout.form
    if chosen is None:
        name = header[layout.values[0]][:30]
        raise InputError(f'is "{name}" in dB, Np or linear? Add its unit, as in "{name} (dB)"')
    if chosen in UNITS:
        return [f * hertz, value / UNITS[chosen].per_neper]
    if chosen == "linear" and value < 0:
        raise InputError(
            "a linear magnitude cannot be negative; if it is in dB, say so in the header"
        )
    with np.errstate(divide="ignore", over="ignore"):
        return [f * hertz, float(np.log(np.hypot(value, second[0][0] if second else 0)))]


def _signed(values: Real, layout: Layout, name: str, notes: list[str]) -> Real:
    """As a loss. The header's word decides, unless it has none or calls a negative column loss."""
    mostly = 1 if np.count_nonzero(values > 0) >= np.count_nonzero(values < 0) else -1
    sign = layout.sign or mostly
    if layout.sign == 1 and (values <= 0).all() and values.any():
        sign = -1
    if sign != layout.sign:
        notes.append(f'By its sign, "{name[:30]}" is taken as {"a loss" if sign > 0 else "S21"}.')
    elif sign != mostly:
        notes.append(f'"{name[:30]}" shows gain at most frequencies; check its sign.')
    return sign * values + 0.0
