"""What a survey's rows add up to."""

import numpy as np

from harness.surveys.store import rules_of
from harness.verdict.discrepancy import REGIONS
from netlists.circuit import Real
from reports.records import Columns, Curve, Finding, Plot, Result
from reports.text import Loss, Text, counted, listed, say

PAPERS_FIGURE = 0.05
_WORDS = dict(zip(REGIONS, ("pass band", "near cut-off", "stop band"), strict=True))


def tally_text(count: int, failed: int) -> Text:
    """How many designs passed."""
    if failed:
        return say("{:,} of {} did not pass; their rows say why.", failed, counted(count, "design"))
    return say("{} passed.", counted(count, "design"))


def survey_result(name: str, columns: Columns) -> Result:
    """The rows, with the spread of the worst discrepancy in each region."""
    sizes = {region: np.abs(columns[f"{region}_discrepancy_np"]) for region in REGIONS}
    worst = np.fmax.reduce(list(sizes.values()))
    bad = np.flatnonzero(columns["verdict"] != "pass")
    tally = tally_text(len(worst), len(bad))
    findings = [Finding(tally, "failure")] * bool(len(bad))
    findings += [
        Finding(say("Design {}: {}", columns["design"][i], columns["message"][i])) for i in bad[:5]
    ]
    known = worst[~np.isnan(worst)]
    if len(known):
        words = (
            "The worst discrepancy has a median of {}, and is within {} in {:.1%} of the designs."
        )
        share = np.mean(known <= PAPERS_FIGURE)
        findings.append(
            Finding(say(words, Loss(float(np.median(known))), Loss(PAPERS_FIGURE), share))
        )
    rules = [f"{rule:g}" for rule in np.unique(rules_of(columns)) if not np.isnan(rule)]
    if rules:
        words = "The charts are read with negligible = {}."
        findings.append(Finding(say(words, listed(rules[:12])), "note"))
    varied = [key for key in columns if key.startswith("vary_")] or ["class", "d", "bandwidth"]
    brief = ("design", *varied[:2], "verdict", *(f"{region}_discrepancy_np" for region in REGIONS))
    return Result(
        name,
        say("") if len(bad) else tally,
        columns,
        tuple(findings),
        brief=brief,
        bookkeeping=("format", "survey", "description"),
        key_rows=(*bad[:8].tolist(), *np.argsort(-np.nan_to_num(worst))[:8].tolist()),
        tables={"The worst discrepancy, by region": _by_region(columns, sizes)}
        if len(known)
        else {},
        plots=lambda: [
            plot
            for key in varied
            if key != "class" and (plot := against(columns[key], key.removeprefix("vary_"), sizes))
        ],
    )


def _by_region(columns: Columns, sizes: dict[str, Real]) -> Columns:
    rows = []
    for region, size in sizes.items():
        if (known := ~np.isnan(size)).any():
            charts = np.bincount(np.nan_to_num(columns[f"{region}_chart"][known]).astype(int))
            usual = f"chart {charts.argmax()}" if charts.argmax() else "no chart"
            quantiles = np.quantile(size[known], [0.5, 0.95, 1])
            rows.append((_WORDS[region], *quantiles, f"{usual} ({charts.max() / known.sum():.0%})"))
    names = ("region", "median_np", "95th_percentile_np", "largest_np", "usual_cause")
    return {name: np.array(column) for name, *column in zip(names, *rows, strict=True)}


def against(x: Real, label: str, sizes: dict[str, Real]) -> Plot | None:
    """The median of each region's worst discrepancy, by the values of x or in bins of them."""
    centres = np.unique(x[np.isfinite(x)])
    if len(centres) < 2:
        return None
    if len(centres) > 24:
        centres = np.unique(np.quantile(centres, np.linspace(0, 1, 16), method="nearest"))
    groups = np.where(np.isfinite(x), np.digitize(x, (centres[1:] + centres[:-1]) / 2), -1)
    curves = []
    for i, (region, size) in enumerate(sizes.items()):
        members = (size[(groups == group) & ~np.isnan(size)] for group in range(len(centres)))
        medians = np.array([np.median(values) if len(values) else np.nan for values in members])
        curves.append(Curve(_WORDS.get(region, region), medians, "dashed" if i else "line"))
    title = f"Median worst discrepancy against {label}"
    return Plot(title, centres, tuple(curves), "Discrepancy", x_label=label, x_unit="")
