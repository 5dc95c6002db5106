"""A measured two-port, or just its loss."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from harness.errors import InputError
from harness.inputs.quantities import HIGHEST_HZ, LOWEST_HZ, MAX_FREQUENCIES
from netlists.circuit import Complex, Real


@dataclass(frozen=True, eq=False)
class Measurement:
    """Losses at rising frequencies. A Touchstone file gives S, and its reference resistances."""

    frequencies: Real
    loss: Real
    notes: tuple[str, ...]
    s: Complex | None = None
    reference: tuple[float, float] | None = None

    @property
    def one_path(self) -> bool:
        """Whether S12 and S22 are zero throughout, as a one-path analyser writes them."""
        return self.s is not None and not self.s[:, :, 1].any()

    def loss_between(self, source: float, load: float) -> Real:
        """-ln|S21|, renormalised to these resistances where the whole matrix is known."""
        if self.s is None or self.reference is None or self.reference == (source, load):
            return self.loss
        a, b = (
            (new - old) / (new + old)
            for new, old in zip((source, load), self.reference, strict=True)
        )
        s = self.s
        echoes = (1 - a * s[:, 0, 0]) * (1 - b * s[:, 1, 1]) - a * b * s[:, 0, 1] * s[:, 1, 0]
        with np.errstate(divide="ignore"):
            return np.asarray(
                self.loss + np.log(np.abs(echoes) / np.sqrt((1 - a * a) * (1 - b * b)))
            )


def in_order(f: Real, lines: list[int], word: str, notes: list[str]) -> NDArray[np.intp]:
    """The rows to keep, by rising frequency. A message calls row i `word` `lines[i]`."""
    bad = np.flatnonzero((f != 0) & ~((f >= LOWEST_HZ) & (f <= HIGHEST_HZ)))
    if len(bad):
        raise InputError(
            f"{word} {lines[bad[0]]}: {f[bad[0]]:g} Hz is out of range; check the frequency's unit"
        )
    if not f.any() or len(f) > MAX_FREQUENCIES:
        raise InputError(
            "it must have from 1 to 10 million rows of data above 0 Hz; export it again"
        )
    if not f.all():
        notes.append("The measurement's row at 0 Hz is left out.")
    if np.any(np.diff(f) < 0):
        notes.append("The measurement's rows were out of order, and are sorted.")
    order = np.argsort(f, kind="stable")
    return order[np.flatnonzero(f[order])]
