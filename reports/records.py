"""What a command found, ready to be shown in any format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from netlists.circuit import Circuit, Real
from reports.text import NEPER, Text, Unit

if TYPE_CHECKING:
    import pandas as pd

# Arrays of one length. A name's ending gives its unit, and one that ends in `_np` is a loss.
Columns = Mapping[str, NDArray[Any]]

Kind = Literal["note", "finding", "caveat", "failure"]

PASSED, FAILED, BAD_INPUT, ENGINE_DOWN = range(4)


@dataclass(frozen=True)
class Finding:
    """One sentence of a report. A failed one fails the check; a caveat joins the verdict.

    One `for_folder` is said even in the short report on several filters.
    """

    text: Text
    kind: Kind = "finding"
    for_folder: bool = False


@dataclass(frozen=True)
class Curve:
    """Values at each of a plot's x. NaN leaves a point out."""

    label: str
    y: Real
    style: Literal["line", "dashed", "dots"] = "line"


@dataclass(frozen=True)
class Limit:
    """One side of a mask: the loss must stay above `level` if it is a floor, else below."""

    start: float
    stop: float
    level: float
    floor: bool


@dataclass(frozen=True)
class Plot:
    """Curves over a rising x. Unless `y_unit` is given, y is a loss in nepers."""

    title: str
    x: Real
    curves: tuple[Curve, ...]
    y_label: str = "Loss"
    y_unit: str | None = None
    x_label: str = "Frequency"
    x_unit: str = "Hz"
    log_y: bool = False
    limits: tuple[Limit, ...] = ()
    top: float = float("inf")  # A close-up shows nothing above this.


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The outcome for one filter. `name`, `verdict`, `passed`, `summary` and `table` are public.

    `brief` names the columns that a terminal shows, `bookkeeping` those that only programs need,
    and `key_rows` the rows to keep of a long table. `facts` go into JSON beside the rows.
    Plots are drawn only on demand.
    """

    name: str
    headline: Text
    columns: Columns = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    error: int = 0
    judged: bool = True
    source: str = ""
    brief: tuple[str, ...] = ()
    bookkeeping: tuple[str, ...] = ()
    key_rows: tuple[int, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Columns] = field(default_factory=dict)
    plots: Callable[[], Sequence[Plot]] = tuple
    circuit: Circuit | None = None
    versions: Mapping[str, str] = field(default_factory=dict)

    @property
    def failures(self) -> list[Text]:
        """Why the check failed."""
        return [finding.text for finding in self.findings if finding.kind == "failure"]

    @property
    def exit_code(self) -> int:
        """0 passed, 1 a check failed, 2 bad input, 3 an engine cannot run."""
        return self.error or (FAILED if self.failures else PASSED)

    @property
    def verdict(self) -> str:
        """One of pass, fail and error."""
        return ("pass", "fail", "error", "error")[self.exit_code]

    @property
    def passed(self) -> bool:
        """Whether every check held."""
        return self.exit_code == PASSED

    @property
    def summary(self) -> str:
        """The verdict in a sentence."""
        return self.sentence(NEPER)

    @property
    def table(self) -> "pd.DataFrame":
        """The columns, with losses in nepers."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns))

    def reason(self, unit: Unit) -> str:
        """The first failure or else the headline, with any caveats."""
        first, *more = self.failures or [self.headline]
        caveats = [finding.text for finding in self.findings if finding.kind == "caveat"]
        words = [text.render(unit) for text in (first, *caveats)]
        return " ".join(words + [f"({len(more)} more failed.)"] * bool(more))

    def sentence(self, unit: Unit) -> str:
        """The verdict and its reason."""
        return f"{self.verdict.upper()}: " * self.judged + self.reason(unit)

    def details(self) -> list[Finding]:
        """What the sentence leaves unsaid."""
        alone = len(self.failures) == 1
        said = ("caveat", "failure") if alone else ("caveat",)
        headline = [Finding(self.headline)] if self.failures and self.headline.template else []
        rest = headline + [finding for finding in self.findings if finding.kind not in said]
        return sorted(rest, key=lambda finding: finding.kind != "failure")

    def rows_to_show(self, most: int) -> NDArray[np.intp]:
        """Every row of a short table; of a long one, the key rows and an even spread."""
        count = row_count(self.columns)
        if count <= most:
            return np.arange(count)
        key = np.array(self.key_rows[: most * 2 // 3], dtype=int)
        spread = np.linspace(0, count - 1, most * 3 // 4 - len(key)).round().astype(int)
        return np.union1d(key, spread)

    def __repr__(self) -> str:
        return f"<Result {self.name!r} {self.summary}>"

    def _repr_html_(self) -> str:
        from reports.page import notebook_view

        return notebook_view(self)


@dataclass(frozen=True)
class Style:
    """How the user wants tables shown. Without `digits`, data formats keep full precision."""

    unit: Unit = NEPER
    digits: int | None = None
    all_rows: bool = False


def row_count(columns: Columns) -> int:
    """The length of a table."""
    return len(next(iter(columns.values()), ()))


def tally(results: Sequence[Result]) -> str:
    """The verdict on several filters, in a sentence."""
    verdicts = [result.verdict for result in results]
    words = {"pass": "passed", "fail": "failed", "error": "could not be checked"}
    counts = [f"{verdicts.count(v)} {word}" for v, word in words.items() if v in verdicts]
    worst = max(results, key=lambda result: result.exit_code)
    return f"{worst.verdict.upper()}: of {len(results)} filters, {', '.join(counts)}."
