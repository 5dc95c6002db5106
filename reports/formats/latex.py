"""A LaTeX table in the booktabs style, to `\\input` into a document."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from reports.columns import cells, heading, is_text, stacked
from reports.records import Result, Style, row_count

_ROWS_ON_A_PAGE = 45
_COMMANDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "Ω": r"$\Omega$",
    "μ": r"$\mu$",
    "π": r"$\pi$",
    "−": "$-$",
    "⁄": "/",
    **{character: "\\" + character for character in "&%$#_{}"},
}


def write(results: Sequence[Result], style: Style) -> Iterator[str]:
    """Every row: a `tabular`, or a `longtable` where one page would not hold them."""
    columns = stacked(results)
    long = row_count(columns) > _ROWS_ON_A_PAGE
    environment = "longtable" if long else "tabular"
    labels, symbols = zip(*(heading(name, style.unit) for name in columns), strict=True)
    alignment = "".join("l" if is_text(values) else "r" for values in columns.values())
    yield f"% Needs \\usepackage{{booktabs{',longtable' * long}}}\n"
    for text in dict.fromkeys(text for result in results for text in result.standing_notes):
        yield f"% {text.render(style.unit)}\n"
    yield f"\\begin{{{environment}}}{{{alignment}}}\n\\toprule\n"
    yield _row([_escape(label) for label in labels])
    if any(symbols):
        yield _row([symbol and f"({_escape(symbol)})" for symbol in symbols])
    yield "\\midrule\n" + "\\endhead\n" * long
    body = [
        map(_escape if is_text(values) else _number, cells(name, values, style))
        for name, values in columns.items()
    ]
    yield from map(_row, zip(*body, strict=True))
    yield f"\\bottomrule\n\\end{{{environment}}}\n"


def _escape(text: str) -> str:
    """Text stays text. What pdfLaTeX has no glyph for is named by its code point."""

    def spelled(character: str) -> str:
        known = character <= "ÿ" or character in "–—‘’“”…œŒšŠžŽłŁčČřŘ"
        return _COMMANDS.get(character, character if known else f"(U+{ord(character):04X})")

    return "".join(map(spelled, unicodedata.normalize("NFKC", text)))


def _number(cell: str) -> str:
    cell = re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", cell).replace("inf", r"\infty")
    return "--" if cell == "-" else f"${cell}$"


def _row(row: Sequence[str]) -> str:
    return " & ".join(row) + " \\\\\n"
