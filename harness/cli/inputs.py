"""From the text of the shared options to what they mean."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from harness import quantities, sweeps
from harness.descriptions.description import Description
from harness.descriptions.schema import fraction
from harness.engines import engine_names
from harness.errors import InputError, at
from harness.loading import load

Value = TypeVar("Value")


def parsed(option: str, text: str | None, read: Callable[[str], Value]) -> Value | None:
    """An option's value, if it was given."""
    with at(option):
        return None if text is None else read(text)


def engines_of(text: str | None) -> list[str] | None:
    """--engines."""
    return parsed("--engines", text, engine_names)


def negligible_of(text: str | None) -> float | None:
    """--negligible."""
    return parsed("--negligible", text, fraction)


def sweep_of(listed: list[str] | None, span: str | None) -> sweeps.Sweep | None:
    """--at or --sweep."""
    if listed and span is not None:
        raise InputError("--at and --sweep: both give the frequencies; keep one")
    if listed:
        with at("--at"):
            return sweeps.listed_sweep(
                [f for text in listed for f in quantities.frequency_list(text)]
            )
    return parsed("--sweep", span, sweeps.parse_range)


def terminals_of(
    ports: str | None, impedance: str | None
) -> tuple[tuple[str, str] | None, float | None]:
    """--ports and --impedance."""
    return parsed("--ports", ports, _two_nodes), parsed(
        "--impedance", impedance, quantities.resistance
    )


def loaded(
    path: Path, ports: str | None, impedance: str | None, sweep: sweeps.Sweep | None
) -> Description:
    """A description or a netlist, with the sweep of the options if they give one."""
    nodes, ohms = terminals_of(ports, impedance)
    description = load(path, ports=nodes, impedance=ohms)
    return replace(description, sweep=sweep) if sweep else description


def within(option: str, value: int | None, low: int, high: int) -> None:
    """Refuse a whole number outside its range."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{option}: {value} is out of range; give {low:,} to {high:,}")


def _two_nodes(text: str) -> tuple[str, str]:
    nodes = [node.strip() for node in text.split(",")]
    if len(nodes) != 2 or not all(nodes):
        raise InputError(f'cannot read "{text}"; name two nodes, as in in,out')
    return nodes[0], nodes[1]
