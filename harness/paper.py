"""The paper's own example, computed, beside its printed figures."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np

from harness.checking import Options, run_check
from harness.engines import network_column
from harness.loading import load
from harness.working_tables import as_table
from reports.records import Columns, Finding, Kind, Result
from reports.text import Loss, hz, listed, say
from zobel_core.unread import unread_charts

EXAMPLE = Path(__file__).with_name("data") / "paper.toml"

# The paper prints two decimals, from a slide rule and from charts read by eye.
_WITHIN = {"network": 0.01, "chart": 0.015}


def printed_figures() -> dict[str, list[str]]:
    """Tables I to IV as printed, by column. A figure that cannot be read for sure is empty."""
    with EXAMPLE.with_name("printed.csv").open(newline="") as stream:
        return {name: list(column) for name, *column in zip(*csv.reader(stream), strict=True)}


def paper_result(table: int, engines: list[str] | None, negligible: float | None) -> Result:
    """The cross-check of the example, judged against Table IV's last two columns too."""
    description, printed = load(EXAMPLE).read_with(negligible), printed_figures()
    result = replace(run_check(description, Options(engines)), source="paper")
    values = {
        name: np.array([float(x or "nan") for x in column]) for name, column in printed.items()
    }
    network = network_column(result.columns) or ""
    columns, findings = dict(result.columns), list(result.findings)
    for name, ours in (("chart", "chart_np"), ("network", network)):
        columns[f"paper_{name}_np"] = values[f"{name}_np"]
        if name == "chart" and unread_charts(description.design, columns["frequency_hz"]):
            words = "The paper reads charts that do not hold by this rule, so its chart column "
            findings.append(Finding(say(words + "is not judged."), "caveat"))
        elif ours in columns:
            gap = float(np.max(np.abs(columns[ours] - values[f"{name}_np"])))
            words = "Our {0} loss is within {1} of the paper's {0} column, where {2} is allowed."
            kind: Kind = "finding" if gap <= _WITHIN[name] else "failure"
            findings.append(Finding(say(words, name, Loss(gap), Loss(_WITHIN[name])), kind))
    simulated = "ngspice_np" if "ngspice_np" in columns else network
    brief = [
        *list(columns)[:5],
        "chart_np",
        "paper_chart_np",
        simulated,
        "paper_network_np",
        "discrepancy_np",
    ]
    shown = tuple(name for name in dict.fromkeys(brief) if name in columns)
    result = replace(result, columns=columns, findings=tuple(findings), brief=shown)
    if table == 4:
        return result
    result = as_table(result, description, table)
    columns = {}
    for name, column in result.columns.items():
        columns |= {name: column} | (
            {f"paper_{name}": values[name]} if name in list(values)[1:] else {}
        )
    differing = [f"{name} at {hz(f)}" for name, f in departures(result.columns)]
    words = "We differ from the print, by more than its precision, in {}."
    kept = [finding for finding in findings if finding.kind != "finding"]
    remark = say(words, listed(differing) or "nothing")
    return replace(result, columns=columns, findings=(*kept, Finding(remark)))


def departures(columns: Columns) -> list[tuple[str, float]]:
    """The figures from which ours differ by more than one unit in the last printed place."""
    found = []
    for name, figures in printed_figures().items():
        for i, figure in enumerate(figures if name in columns else ()):
            place = 10.0 ** -len(figure.partition(".")[2])
            if figure and not abs(columns[name][i] - float(figure)) <= place:
                found.append(
                    (
                        name.removesuffix("_np").removesuffix("_rad"),
                        float(columns["frequency_hz"][i]),
                    )
                )
    return found
