"""Strict JSON, a row to a line: infinity is "inf", and a value that is not known is null."""

import json
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite, isnan
from typing import Any

from reports.checks import Check
from reports.columns import converted, in_pieces
from reports.records import Result, Style

JSON_FORMAT = 1


def write(results: Sequence[Result], style: Style) -> Iterator[str]:
    """An object for each result, with its rows last."""
    yield f'{{"format": {JSON_FORMAT}, "filters": ['
    for number, result in enumerate(results):
        if number:
            yield ",\n"
        yield _dump(_in_unit(_head(result, style), style)).removesuffix("}") + ', "rows": ['
        separator = "\n"
        for piece in in_pieces(result.columns, style):
            rows = zip(*([_strict(v) for v in values] for values in piece.values()), strict=True)
            yield separator + ",\n".join(_dump(dict(zip(piece, row, strict=True))) for row in rows)
            separator = ",\n"
        yield "]}"
    yield "]}\n"


def _head(result: Result, style: Style) -> dict[str, object]:
    head: dict[str, object] = {
        "name": result.name,
        "verdict": result.verdict,
        "summary": result.sentence(style.unit),
        "findings": [{"kind": f.kind, "text": f.text.render(style.unit)} for f in result.said],
    }
    for fact in result.facts:
        head |= fact.as_json()
    head["checks"] = [_check(check, style) for check in result.checks]
    return head


def _check(check: Check, style: Style) -> dict[str, object]:
    return {
        "judgement": check.judgement,
        "what": check.what.render(style.unit),
        "of": check.curve,
        "verdict": check.verdict,
        "bound": check.bound,
        "limit_np": check.limit,
        "found_np": check.found,
        "frequency_hz": check.frequency,
        "margin_np": check.margin,
        "text": check.text.render(style.unit),
    }


def _strict(value: Any) -> Any:
    if isinstance(value, float) and not isfinite(value):
        return None if isnan(value) else str(value)
    return value


def _in_unit(value: Any, style: Style) -> Any:
    if isinstance(value, Mapping):
        pairs = (converted(name, item, style) for name, item in value.items())
        return {name: _in_unit(item, style) for name, item in pairs}
    if isinstance(value, list):
        return [_in_unit(item, style) for item in value]
    return _strict(value)


def _dump(value: Any) -> str:
    return json.dumps(value, allow_nan=False)
