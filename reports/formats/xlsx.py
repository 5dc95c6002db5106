"""A workbook with a sheet for each filter: real numbers, with the units in the header."""

import io
import re
from collections.abc import Iterator, Sequence
from math import isfinite, isnan

import xlsxwriter

from reports.columns import converted, full_heading
from reports.records import Result, Style, row_count
from reports.text import printable

MAX_ROWS = 1_048_575


def write(results: Sequence[Result], style: Style) -> Iterator[bytes]:
    """Each sheet has its table from A1, and the filter's name and verdict to the right of it."""
    if any(row_count(result.columns) > MAX_ROWS for result in results):
        raise OverflowError(f"a sheet holds {MAX_ROWS:,} rows at most; use --format csv")
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "text_wrap": True, "align": "right", "bottom": 1})
        decimals = 4 if style.digits is None else style.digits
        fixed = book.add_format({"num_format": f"{0:.{decimals}f}"})
        taken = {"history"}  # Excel keeps this name for itself.
        for result in results:
            sheet = book.add_worksheet(_sheet_name(result.name, taken))
            sheet.freeze_panes(1, 1)
            for column, (name, values) in enumerate(result.columns.items()):
                sheet.set_column(column, column, 16, fixed if name.endswith("_np") else None)
                sheet.write_string(0, column, full_heading(name, style.unit), bold)
                for row, value in enumerate(converted(name, values, style)[1].tolist(), 1):
                    if isinstance(value, str) or not (isfinite(value) or isnan(value)):
                        sheet.write_string(row, column, printable(str(value)))
                    elif isfinite(value):
                        sheet.write_number(row, column, value)
            notes = [text.render(style.unit) for text in result.standing_notes]
            words = "\n\n".join([printable(result.name), result.sentence(style.unit), *notes])
            # A text box reads a leading "=" as plain text, and leaves the cells to the table.
            sheet.insert_textbox(1, len(result.columns) + 1, words, {"width": 420, "height": 320})
    yield stream.getvalue()


def _sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel allows, and that no other sheet has."""
    stem = _cut(re.sub(r"[\[\]:*?/\\]", "_", printable(name)), 31).strip("' ") or "filter"
    candidate, number = stem, 1
    while candidate.lower() in taken:
        number += 1
        candidate = f"{_cut(stem, 24)} ({number})"
    taken.add(candidate.lower())
    return candidate


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16 units, of which an emoji has two."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore")
