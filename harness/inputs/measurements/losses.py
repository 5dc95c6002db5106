"""From a table to the measured losses."""

import re

import numpy as np

from harness.errors import InputError, at
from harness.inputs import quantities
from harness.inputs.measurements.cells import Cell, Row, decimal_mark, is_number, number_of
from harness.inputs.measurements.choice import GAIN, Choice
from harness.inputs.measurements.headers import Column, Layout, layout_of
from harness.inputs.measurements.measurement import Measurement, in_order
from harness.inputs.measurements.signs import sign_of
from harness.inputs.measurements.tables import Table
from harness.inputs.measurements.units import LINEAR, Scale, scales_in

_SPREADSHEET_ERROR = r"#(N/A|NV|[A-Z/0]+[!?])$"
_MOST_LEFT_OUT = 10


def measurement_of(table: Table, choice: Choice | None) -> Measurement:
    """The loss in the column that was chosen, or else in the one that the header shows."""
    notes, header = list(table.notes), table.header or [""] * len(table.rows[0][1])
    with at(f"{table.word} {table.line}"):
        if not (table.header or choice):
            raise InputError(
                f"{table.doubt}; what are the columns? If the first is the frequency, name the "
                "loss's and both units, as in --measured-column 2:dB:Hz"
            )
        layout = layout_of(header, choice)
    rows = _data_rows(table, layout, notes)
    mark = decimal_mark([cells[i] for _, cells in rows for i in layout.indexes if i < len(cells)])
    values = []
    for number, cells in rows:
        with at(f"{table.word} {number}"):
            if any(is_number(cell) for cell in cells[len(header) :]):
                raise InputError(
                    "more numbers than the header has names; if commas are decimal, part the "
                    "cells by ;"
                )
            cells = [*cells, *[""] * (len(header) + 1)]
            value = _value(cells, layout, mark)
            values.append((_hertz(cells, layout, mark, choice, notes), value))
    f, nepers = np.reshape(values, (-1, 2)).T
    order = in_order(f, [number for number, _ in rows], table.word, notes)

    name = layout.value.name
    if layout.over:
        notes.append(f'The gain is taken as "{name[:40]}" over "{layout.over.name[:40]}".')
    elif re.fullmatch(r"(?i)(db\W*)?v\w{0,2}\([^/]*", name):
        notes.append(f'"{name[:40]}" is taken as S21, as it is if a through gives 1 V there.')
    by_header = layout.sign or (GAIN if table.gains else 0)
    is_ratio = layout.value.scale == LINEAR or layout.over
    if choice and choice.sign:
        sign = choice.sign
    elif by_header == GAIN and (table.gains or is_ratio):  # Nobody leaves a sign off these.
        sign = GAIN
    else:
        sign = sign_of(nepers[order], name, by_header, _option(layout, choice), notes)
    if (gains := np.flatnonzero(sign * nepers == -np.inf)).size:
        raise InputError(f"{table.word} {rows[gains[0]][0]}: the gain is infinite; remove the row")
    return Measurement(f[order], sign * nepers[order] + 0.0, tuple(dict.fromkeys(notes)))


def _option(layout: Layout, choice: Choice | None) -> str:
    """The --measured-column that says all that has been said so far."""
    words = ["/".join(str(column.index + 1) for column in layout.columns)]
    if choice and choice.scale:
        words.append("complex" if choice.is_complex else choice.scale.name)
    if choice and choice.hertz:
        words.append({1: "Hz", 1e3: "kHz", 1e6: "MHz", 1e9: "GHz"}[choice.hertz])
    return ":".join(words)


def _data_rows(table: Table, layout: Layout, notes: list[str]) -> list[Row]:
    """Without comments, and without the words that follow the last row of numbers."""
    comment = rf"(?!{_SPREADSHEET_ERROR})[#!%*]"
    rows = [row for row in table.rows if not re.match(comment, str(row[1][0]))]
    if table.gains:  # A simulator's traces may each have a sweep of their own.
        return [row for row in rows if row[1][layout.value.index] != ""]
    left_out = []
    while rows:
        cells = rows[-1][1][layout.frequency :]
        if cells and re.match(rf"[+-]?[.,]?\d|{_SPREADSHEET_ERROR}", str(cells[0])):
            break
        number, cells = rows.pop()
        if cells[0] != "END":
            left_out.append(number)
    words = "The measurement's {} {} has no frequency, and is left out."
    notes += [words.format(table.word, number) for number in left_out[:_MOST_LEFT_OUT]]
    return rows


def _hertz(
    cells: list[Cell], layout: Layout, mark: str | None, choice: Choice | None, notes: list[str]
) -> float:
    f, unit = number_of(cells[layout.frequency], mark)
    if unit:
        return f * quantities.frequency(f"1 {unit}")
    if layout.hertz:
        return f * layout.hertz
    if choice is None or choice.scale is None:
        raise InputError(
            "is the frequency in Hz, kHz or MHz? Say so, as in "
            f"--measured-column {_option(layout, choice)}:Hz"
        )
    notes.append("The measurement's frequencies have no unit, and are taken as hertz.")
    return f


def _value(cells: list[Cell], layout: Layout, mark: str | None) -> float:
    """In nepers, with the sign that the file gives it."""
    value, scale = _cell(cells, layout.value, layout, mark)
    if layout.over is None:
        if scale.level:
            relative = "dB" if scale.factor is None else "linear"
            raise InputError(
                f'"{layout.value.name[:40]}" is a level in {scale.name}, which has no 0 dB of '
                "loss; name it over its input's column, as in --measured-column 3/2, or if a "
                f"through reads {int(relative == 'linear')} there, give "
                f"--measured-column {layout.value.index + 1}:{relative}:gain"
            )
        return value
    reference, other = _cell(cells, layout.over, layout, mark)
    if scale.level != other.level:
        raise InputError(f"the output is in {scale.name} and the input in {other.name}; use one")
    if not np.isfinite(reference):
        raise InputError("the input is 0 or infinite here; correct it, or remove the row")
    return value - reference


def _cell(
    cells: list[Cell], column: Column, layout: Layout, mark: str | None
) -> tuple[float, Scale]:
    value, unit = number_of(cells[column.index], mark)
    scale = next(iter(scales_in(unit)), None) if unit else column.scale
    if scale is None:
        hertz = "" if layout.hertz or number_of(cells[layout.frequency], mark)[1] else ":Hz"
        raise InputError(
            f'is "{column.name[:40]}" in dB, Np or linear? Say so, as in '
            f"--measured-column {_option(layout, None)}:{'linear' if layout.over else 'dB'}{hertz}"
        )
    if column.imaginary is not None:
        value = float(np.hypot(value, number_of(cells[column.imaginary], mark)[0]))
    return scale.nepers(value), scale
