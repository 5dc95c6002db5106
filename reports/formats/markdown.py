"""Markdown, for a pull-request comment, a job summary or a design review."""

import re
from collections.abc import Iterator, Sequence

from reports.columns import cells, full_heading, is_text, left_out, shown
from reports.records import Columns, Result, Style, tally
from reports.text import printable

_MOST_ROWS = 60
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "@": "&#64;"}


def write(results: Sequence[Result], style: Style) -> Iterator[str]:
    """The verdict first. Of several filters, failures lead and each table is folded away."""
    if len(results) == 1:
        yield f"### {_escape(results[0].name)}\n\n{_body(results[0], style)}"
        return
    ordered = sorted(results, key=lambda result: -result.exit_code)
    yield f"**{tally(results)}**\n\n"
    yield "| verdict | filter | file | reason |\n| :-- | :-- | :-- | :-- |\n"
    for result in ordered:
        row = (result.verdict.upper(), result.name, result.place, result.reason(style.unit))
        yield _row([_escape(cell) for cell in row])
    for result in (result for result in ordered if result.columns):
        title = re.sub("[<>&@]", lambda match: _ENTITIES[match[0]], printable(result.name))
        yield f"\n<details><summary>{title}</summary>\n\n{_body(result, style)}\n</details>\n"


def _escape(text: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        return _ENTITIES.get(match[0], "\\" + match[0])

    return re.sub(r"[\\`*_\[\]|~$#<>&@]", escaped, printable(text))


def _body(result: Result, style: Style) -> str:
    part = shown(result, style, _MOST_ROWS)
    blocks = [
        f"**{_escape(result.sentence(style.unit))}**\n",
        "".join(f"- {_escape(f.text.render(style.unit))}\n" for f in result.details()),
        _table(part, style),
        left_out(result, part) and left_out(result, part) + "\n",
        *(f"{title}:\n\n{_table(columns, style)}" for title, columns in result.tables.items()),
    ]
    return "\n".join(filter(None, blocks))


def _table(columns: Columns, style: Style) -> str:
    if not columns:
        return ""
    head = [_escape(full_heading(name, style.unit)) for name in columns]
    rule = [":--" if is_text(values) else "--:" for values in columns.values()]
    body = zip(*(map(_escape, cells(n, v, style)) for n, v in columns.items()), strict=True)
    return "".join(_row(row) for row in (head, rule, *body))


def _row(row: Sequence[str]) -> str:
    return "| " + " | ".join(row) + " |\n"
