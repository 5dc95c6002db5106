"""The one table of output formats."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module

from reports.records import Result, Style


@dataclass(frozen=True)
class Format:
    """A format's file endings and the module of its `write`, which is imported only when used.

    A format with `verdict` states the verdict itself; the others hold nothing but the table. One
    that is `for_people` is in their own units, unless they ask for others.
    """

    suffixes: tuple[str, ...]
    module: str
    verdict: bool
    binary: bool = False
    for_people: bool = False

    def write(self, results: Sequence[Result], style: Style) -> Iterator[str | bytes]:
        """The output, piece by piece."""
        yield from import_module(f"reports.formats.{self.module}").write(results, style)


FORMATS = {
    "table": Format((".txt",), "terminal", verdict=True, for_people=True),
    "csv": Format((".csv",), "csv_file", verdict=False),
    "json": Format((".json",), "json_file", verdict=True),
    "markdown": Format((".md", ".markdown"), "markdown", verdict=True, for_people=True),
    "latex": Format((".tex",), "latex", verdict=False),
    "html": Format((".html", ".htm"), "page", verdict=True, for_people=True),
    "xlsx": Format((".xlsx",), "xlsx", verdict=False, binary=True),
}
