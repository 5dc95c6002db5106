"""The public functions. They check their arguments, and leave the work to the folders below."""

import os
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from harness.engines import ENGINES, engine_names, run, singular
from harness.errors import one_of
from harness.inputs import loading, sweeps
from harness.inputs.descriptions.description import Description
from harness.inputs.descriptions.schema import negligible_of
from harness.inputs.options import Options, Terminals
from harness.verdict.check import run_check
from netlists.circuit import Real
from reports.records import Result

if TYPE_CHECKING:
    import pandas as pd


class CheckResult(Result):
    """What `check` gives. `name`, `verdict`, `passed`, `summary` and `table` are public."""

    @property
    def table(self) -> "pd.DataFrame":
        """The columns, with losses in nepers."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns))

    def _repr_html_(self) -> str:
        from reports.formats.page import notebook_view

        return notebook_view(self)


def load(
    path: str | os.PathLike[str],
    *,
    ports: tuple[str, str] | None = None,
    impedance: float | None = None,
) -> Description:
    """Read a description or, by its file ending, a SPICE netlist.

    `ports` and `impedance` are for a netlist that does not show its own. Raises InputError.
    """
    options = Options(terminals=Terminals(ports, impedance))
    loading.refuse_stray_terminals([Path(path)], options)
    return loading.load(Path(path), options)


def check(
    description: Description,
    engines: str | Iterable[str] | None = None,
    frequencies: ArrayLike | None = None,
    *,
    phase: bool = False,
    negligible: float | None = None,
) -> CheckResult:
    """Cross-check a filter. By default every engine that can runs, at the description's sweep.

    Raises InputError for a bad argument, and EngineError if an engine that was named cannot run.
    """
    names = None if engines is None else engine_names(engines)
    requirements = replace(description.requirements, phase=phase)
    if frequencies is not None:
        requirements = replace(requirements, sweep=sweeps.listed_sweep(frequencies))
    filter = description.filter.read_with(negligible_of(negligible))
    return CheckResult(**vars(run_check(description.name, filter, requirements, names)))


def loss(
    description: Description,
    frequencies: ArrayLike,
    engine: str = "abcd",
    *,
    negligible: float | None = None,
) -> Real:
    """The loss in nepers at each frequency, by one engine, with no check.

    It is inf on a lossless pole, and NaN where it is beyond what the engine can represent.
    """
    f = sweeps.checked(frequencies)
    name = one_of(engine, ENGINES, "engine")
    filter = description.filter.read_with(negligible_of(negligible))
    values = run(name, filter, f.ravel()).loss
    if ENGINES[name].reach < inf:
        values[(values > ENGINES[name].reach) & ~singular(filter, f.ravel())] = np.nan
    return values.reshape(f.shape)
