"""Find the header and the rows of numbers in some text, and see that they line up."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from harness.errors import InputError
from harness.inputs.measurements.cells import Cell, Row, is_number
from harness.inputs.measurements.headers import is_header

NO_TABLE = (
    "it has no rows of numbers; give a table with a frequency and a loss in each row, or a "
    "Touchstone file whose name ends in .s2p"
)

_HEADER_WITHIN = 500
_SEPARATORS = "\t;,| "
_REMARKS = r"(?i)note|comment|remark|bemerk"
_MARKS = "#!%*/ \t"
_UNIT = r"(?i:[kmg]?hz|db[mv]?|np|deg\w*|rad|m?v)(?:\s|$)"
# The ways in which spaces may part a header's names. The right one gives a name for each number.
_NAME_BREAKS = (
    r"\s{2,}(?![\s(\[])",
    r"(?<=[)\]])\s+(?![\s(\[])",
    r"\s+(?![\s(\[])",
    rf"(?i)(?<!insertion)(?<!return)(?<!transmission)(?<!group)(?<!\bin)\s+(?![\s(\[]|in\s|{_UNIT})",
)


@dataclass(frozen=True)
class Table:
    """`line` is the header's, and a message puts `word` before such a number.

    With no header, or one that does not line up, `header` is empty and `doubt` says why. A
    simulator's values are all `gains`, whatever their names.
    """

    header: list[str]
    rows: list[Row]
    line: int
    word: str = "line"
    doubt: str = ""
    gains: bool = False
    notes: list[str] = field(default_factory=list)


def read_delimited(text: str) -> Table:
    """Text whose cells are parted by tabs, semicolons, commas, bars or spaces."""
    lines = text.split("\n")
    for find in (headed, unheaded):
        for separator in _SEPARATORS:
            if find(list(islice(_split(lines, separator), _HEADER_WITHIN))):
                table = find(list(_split(lines, separator)))
                assert table
                return _lined_up(table, lines[table.line - 1] if separator == " " else None)
    raise InputError(NO_TABLE)


def headed(rows: list[Row]) -> Table | None:
    """The header is the row that names a frequency, just above the numbers or a row of units."""
    for i, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        if sum(map(is_number, cells)) < 2:
            continue
        for above in range(max(i - 2, 0), i):
            line, names = rows[above]
            header = [str(name) for name in names]
            units = rows[i - 1][1] if above < i - 1 else []
            fits = len(header) >= len(units) and not any(map(is_number, header))
            if is_header(header) and (not units or (fits and _is_units(units))):
                units = [*units, *[""] * len(header)]
                header = [
                    f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)
                ]
                return Table(header, [row for row in rows[i:] if row[1] != names], line)
    return None


def unheaded(rows: list[Row]) -> Table | None:
    """Rows of nothing but numbers, with no header that names a frequency."""
    for i, (line, cells) in enumerate(rows[:_HEADER_WITHIN]):
        filled = [cell for cell in cells if cell != ""]
        if len(filled) > 1 and all(map(is_number, filled)):
            return Table([], rows[i:], line, doubt="no header names a frequency and a loss")
    return None


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    rows: Iterable[list[str]]
    if separator == " ":  # A unit stays with the number before it, or in brackets with a name.
        breaks = re.compile(rf",?\s+(?![\s(\[])(?!(?<=\d\s){_UNIT})")
        rows = (breaks.split(_without_mark(line)) for line in lines)
    else:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(rows, 1):
            if any(cell.strip() for cell in cells):
                yield number, [cell.strip() for cell in cells]
    except csv.Error:
        raise InputError("a quotation mark is never closed, or a cell is huge; mend it") from None


def _without_mark(line: str) -> str:
    """A header may be a comment, but a row that is commented out stays so."""
    bare = line.strip(_MARKS)
    return bare if bare[:1].isalpha() else line.strip()


def _is_units(cells: list[Cell]) -> bool:
    return all(re.fullmatch(r"[\[(]?(\w{0,4}|V/V|°|-+)[\])]?", str(cell)) for cell in cells)


def _lined_up(table: Table, spaced_header: str | None) -> Table:
    """The table with one name for each column, or else with none."""
    header, count = list(table.header), len(table.rows[0][1])
    if not header:
        return table
    if spaced_header is not None:
        text = _without_mark(spaced_header)
        ways = [names for breaks in _NAME_BREAKS if len(names := re.split(breaks, text)) == count]
        if len(header) == count or ways:
            return replace(table, header=header if len(header) == count else ways[0])
    else:
        while not header[-1]:
            header.pop()
        numeric = [name for name in header if not re.match(_REMARKS, name)]
        has_a_mark = len(numeric) > sum(map(is_number, table.rows[0][1]))
        if len(header) > count and has_a_mark and not header[0].strip(_MARKS):
            header.pop(0)
        # Names at the end may go without cells, if they are for remarks or cannot shift any.
        spare = header[max(len(cells) for _, cells in table.rows) :]
        if len(header) - len(spare) <= 2 or all(re.match(_REMARKS, name) for name in spare):
            return replace(table, header=header)
    doubt = f"the header has {len(header)} names, which do not line up with {count} numbers"
    return replace(table, header=[], doubt=doubt)
