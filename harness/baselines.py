"""A baseline file: one filter's recorded losses, element values and engines."""

import json
from math import isclose
from pathlib import Path
from typing import Annotated, Final, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from harness import files
from harness.descriptions.description import Description
from harness.engines import run
from harness.errors import InputError
from harness.quantities import HIGHEST_HZ, LOWEST_HZ
from harness.verdict.built import from_parts
from harness.verdict.contribution import difference
from netlists.circuit import UNITS, Real
from reports.records import Curve, Plot, Result
from reports.text import Loss, Text, counted, hz, listed, say, si
from zobel_core.composite import NEAREST_CHART

FORMAT: Final = 2
LOSS_DRIFT = 1e-6  # In nepers. Machines differ by 1e-12 or so, and more beside a null.
VALUE_DRIFT = 1e-9
_MOST_ROWS = 400
_MOST_NAMED = 12

Finite = Annotated[float, Field(allow_inf_nan=False)]


class Baseline(BaseModel):
    """An element is its nodes or controls and its value; a row is as `columns` says.

    Format 2 adds `negligible` to a composite's settings. Format 1 always took the nearest chart.
    """

    model_config = ConfigDict(extra="forbid")

    format: Literal[1, 2]
    name: str
    engines: list[str]
    sweep: dict[str, Finite]
    settings: dict[str, Finite]
    elements: dict[str, tuple[str, Finite]]
    columns: list[Literal["frequency_hz", "network_np", "chart_np", "formula_np", "built_np"]]
    rows: list[list[float]]

    @property
    def negligible(self) -> float:
        """The rule that its chart column was read by."""
        return self.settings.get("negligible", NEAREST_CHART)

    def text(self) -> str:
        """JSON with an element or a row to a line, so that it diffs well."""
        rows = [[value if np.isfinite(value) else str(value) for value in row] for row in self.rows]
        body = {
            **{key: json.dumps(value) for key, value in self.model_dump().items()},
            "elements": _lines(
                "{}", [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in self.elements.items()]
            ),
            "rows": _lines("[]", [json.dumps(row) for row in rows]),
        }
        return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in body.items()) + "\n}\n"


def _lines(brackets: str, items: list[str]) -> str:
    return brackets[0] + ",".join(f"\n    {item}" for item in items) + "\n  " + brackets[1]


def read(path: Path) -> Baseline:
    """A stored baseline, or why it cannot be used."""
    text = files.read_text(path)
    cure = "restore it from version control, or record it again with --update-baseline"
    try:
        data = json.loads(text)
        if (
            isinstance(data, dict)
            and isinstance(data.get("format"), int)
            and data["format"] > FORMAT
        ):
            raise NewerFormat(f"{path}: a later release wrote this baseline; upgrade zobel-harness")
        baseline = Baseline.model_validate(data)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"])) or "its top level"
        raise InputError(f"{path}: the baseline is damaged at {key}; {cure}") from None
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: the baseline is damaged ({error}); {cure}") from None
    rows = baseline.rows
    if (
        baseline.columns[:2] != ["frequency_hz", "network_np"]
        or len(rows) != min(baseline.sweep.get("points", 0), _MOST_ROWS)
        or not rows
        or not 0 <= baseline.negligible <= 1
        or any(len(row) != len(baseline.columns) or np.isnan(row).any() for row in rows)
        or not all(LOWEST_HZ <= row[0] <= HIGHEST_HZ for row in rows)
    ):
        raise InputError(f"{path}: the baseline is damaged in its rows; {cure}")
    return baseline


class NewerFormat(InputError):
    """A file from a later release, which must not be replaced."""


def record(description: Description, result: Result) -> Baseline:
    """The baseline of a check. Of a long sweep it keeps an even spread of rows."""
    f, circuit = np.sort(result.columns["frequency_hz"]), description.circuit
    kept = _digits(f[np.linspace(0, len(f) - 1, min(len(f), _MOST_ROWS)).round().astype(int)], 15)
    losses = _losses(description, np.array(kept))
    built = from_parts(description)
    parts = [(e.name, e) for e in circuit.elements]
    parts += [(f"{e.name} as built", e) for e in (built.circuit.parts if built else [])]
    return Baseline(
        format=FORMAT,
        name=description.name,
        engines=list(result.facts["engines"]),
        sweep=dict(
            zip(
                ("points", "start_hz", "stop_hz", "mean_hz"),
                _digits([len(f), f[0], f[-1], f.mean()]),
                strict=True,
            )
        ),
        settings={
            "source": circuit.source,
            "load": circuit.load,
            "d": circuit.dissipation.d,
            "d_capacitor": circuit.dissipation.d_capacitor,
            "d_exponent": circuit.dissipation.exponent,
            "d_at": circuit.dissipation.at,
            **({"negligible": description.composite.negligible} if description.composite else {}),
        },
        elements={n: (" ".join(e.nodes + e.controls), _digits([e.value])[0]) for n, e in parts},
        columns=["frequency_hz", *losses],  # type: ignore[list-item]
        rows=np.column_stack([kept, *(loss.round(8) + 0.0 for loss in losses.values())]).tolist(),
    )


def drift(old: Baseline, new: Baseline, description: Description) -> list[Text]:
    """What has moved since the baseline was recorded."""
    found = [text for text in (_elements_moved(old, new), _loss_moved(old, description)) if text]
    for key, value in new.settings.items():
        if key == "negligible" and old.format == 1:
            continue
        before = old.settings.get(key, np.nan)
        if not isclose(before, value, rel_tol=VALUE_DRIFT):
            found.append(
                say("Since the baseline, {} has changed from {:g} to {:g}.", key, before, value)
            )
    same = old.sweep.keys() == new.sweep.keys() and len(old.rows) == len(new.rows)
    marks = [[*(b.sweep[k] for k in sorted(b.sweep)), *(r[0] for r in b.rows)] for b in (old, new)]
    if not same or not np.allclose(marks[0], marks[1], rtol=VALUE_DRIFT, atol=0):
        found.append(say("The sweep has changed, from {} to {}.", _sweep(old), _sweep(new)))
    if gone := [name for name in old.engines if name not in new.engines]:
        found.append(say("{} ran for the baseline, but did not run now.", listed(gone)))
    return found


def before_and_after(old: Baseline, description: Description) -> Plot:
    """The network's recorded loss, beside today's at the same frequencies."""
    f, before = np.array(old.rows)[:, :2].T
    now = Curve("now", run("abcd", description, f)["loss"])
    return Plot("Before and after", f, (now, Curve("baseline", before, "dashed")))


def _digits(values: Real | list[float], digits: int = 12) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


def _losses(description: Description, f: Real) -> dict[str, Real]:
    sources = {"network_np": ("abcd", description)}
    if description.composite:
        sources |= {f"{name}_np": (name, description) for name in ("chart", "formula")}
    if built := from_parts(description):
        sources["built_np"] = ("abcd", built)
    return {column: run(*source, f)["loss"] for column, source in sources.items()}


def _sweep(baseline: Baseline) -> str:
    points, start, stop = (baseline.sweep.get(key, 0) for key in ("points", "start_hz", "stop_hz"))
    return f"{counted(int(points), 'point')} over {hz(start)} to {hz(stop)}"


def _elements_moved(old: Baseline, new: Baseline) -> Text | None:
    changes = []
    for name in old.elements | new.elements:
        if name not in old.elements or name not in new.elements:
            changes.append((np.inf, f"{name} is {'new' if name in new.elements else 'gone'}"))
            continue
        (was_on, was), (on, value) = old.elements[name], new.elements[name]
        if not isclose(was, value, rel_tol=VALUE_DRIFT):
            share, unit = value / was - 1 if was else np.inf, UNITS.get(name[:1].upper(), "")
            changes.append((abs(share), f"{name} {100 * share:+.3g}% (to {si(value, unit)})"))
        elif was_on != on:
            changes.append((0, f"{name} is wired differently"))
    if not changes:
        return None
    words = [text for _, text in sorted(changes, key=lambda change: -round(change[0], 9))]
    words[_MOST_NAMED:] = [f"{len(words) - _MOST_NAMED} more"] * (len(words) > _MOST_NAMED)
    return say("Since the baseline, {} moved: {}.", counted(len(changes), "element"), listed(words))


def _loss_moved(old: Baseline, description: Description) -> Text | None:
    stored = dict(zip(old.columns, np.array(old.rows).T, strict=True))
    f = stored.pop("frequency_hz")
    description = description.read_with(old.negligible)
    # Beside a pole, or where one chart gives way to another, the last digit of f matters.
    now, *beside = (_losses(description, f * (1 + step)) for step in (0, -1e-12, 1e-12))
    for column in (column for column in stored if column in now):
        values = np.array([losses[column] for losses in (now, *beside)])
        inside = (values.min(0) - LOSS_DRIFT <= stored[column]) & (
            stored[column] <= values.max(0) + LOSS_DRIFT
        )
        if not inside.all():
            moved = np.where(inside, 0, difference(now[column], stored[column]))
            i = int(np.argmax(np.abs(moved)))
            words = "The {} loss has moved most at {}, by {}."
            return say(words, column.removesuffix("_np"), hz(f[i]), Loss(moved[i], signed=True))
    return None
