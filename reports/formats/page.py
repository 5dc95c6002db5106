"""One self-contained HTML page. It makes no request, and reads without JavaScript."""

import html
import platform
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import metadata
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from netlists.spice.writer import circuit_text
from reports.columns import cells, heading, is_text, left_out, shown
from reports.drawing import schematic
from reports.drawing.page_plot import plot_view
from reports.parts import parts_list
from reports.records import Columns, Result, Style, tally
from reports.text import UNITS, printable

_MOST_ROWS = 250
_MOST_ELEMENTS = 400  # Past this a schematic and a netlist would swamp the page.
_TEMPLATES = Environment(
    loader=PackageLoader("reports.formats"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def write(results: Sequence[Result], style: Style) -> Iterator[str]:
    """The page. Of several filters, failures come first."""
    units = list(dict.fromkeys([UNITS["np"], UNITS["db"], style.unit]))
    styles = [replace(style, unit=unit) for unit in units]
    ordered = sorted(results, key=lambda result: -result.exit_code)
    packages = ("zobel-harness", "numpy", "scikit-rf", "PySpice")
    versions = {"Python": platform.python_version(), **{p: metadata.version(p) for p in packages}}
    for result in results:
        versions |= result.versions
    yield from _TEMPLATES.get_template("page.html").generate(
        title=printable(results[0].name) if len(results) == 1 else f"{len(results)} filters",
        tally=tally(results) if len(results) > 1 else "",
        units=units,
        chosen=style.unit,
        results=[_view(result, styles) for result in ordered],
        versions=versions,
    )


def notebook_view(result: Result) -> str:
    """The verdict, the main plot and the table, in a frame that keeps the notebook's style out."""
    first = list(result.plots())[:1]
    page = "".join(write([replace(result, plots=lambda: first, circuit=None, tables={})], Style()))
    return f'<iframe srcdoc="{html.escape(page)}" style="width:100%;height:54em;border:0"></iframe>'


def _view(result: Result, styles: list[Style]) -> dict[str, Any]:
    units, circuit = [style.unit for style in styles], result.circuit
    rows = shown(result, styles[0], _MOST_ROWS)
    drawn = circuit if circuit and len(circuit.elements) <= _MOST_ELEMENTS else None
    tables = {**result.tables, **({"Parts": parts_list(drawn)} if drawn else {})}
    return {
        "name": printable(result.name),
        "place": printable(result.place),
        "verdict": result.verdict if result.judged or not result.passed else "",
        "reason": [result.reason(unit) for unit in units],
        "details": [(f.kind, [f.text.render(unit) for unit in units]) for f in result.details()],
        "schematic": [Markup(row) for row in schematic.rows(drawn)] if drawn else [],
        "too_large": circuit is not None and drawn is None,
        "plots": [plot_view(plot, units) for plot in result.plots()],
        "table": _table(rows, styles),
        "left_out": left_out(result, rows),
        "tables": {title: _table(columns, styles) for title, columns in tables.items()},
        "netlist": circuit_text(drawn) if drawn else "",
    }


def _table(columns: Columns, styles: list[Style]) -> list[dict[str, Any]]:
    """The table in each unit, or just once if it holds no loss."""
    has_loss = any(name.endswith("_np") for name in columns)
    return [
        {
            "unit": style.unit.suffix if has_loss else "any",
            "head": [(*heading(name, style.unit), is_text(v)) for name, v in columns.items()],
            "rows": list(zip(*(cells(name, v, style) for name, v in columns.items()), strict=True)),
        }
        for style in (styles if has_loss else styles[:1])
        if columns
    ]
