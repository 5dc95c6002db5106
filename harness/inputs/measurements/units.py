"""The units in which a table may give a loss, a gain or a level."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from harness.errors import InputError
from reports.text import UNITS


@dataclass(frozen=True)
class Scale:
    """A linear scale has a `factor`, and a logarithmic one is so many `per_neper`.

    One with a `level` is absolute, and gives a loss only against another of the same level.
    """

    name: str
    per_neper: float = 1.0
    factor: float | None = None
    level: str = ""

    def nepers(self, value: float) -> float:
        """A value's natural logarithm, as a ratio of voltages."""
        if self.factor is None:
            return value / self.per_neper
        if value < 0:
            raise InputError(f"a magnitude ({self.name}) cannot be negative; is the column in dB?")
        with np.errstate(divide="ignore", over="ignore"):
            return float(np.log(np.float64(value) * self.factor)) / self.per_neper


LINEAR = Scale("linear", factor=1.0)
_DB = UNITS["db"].per_neper
SCALES = {
    **{word: Scale(word, unit.per_neper) for word, unit in UNITS.items()},
    "db": Scale("dB", _DB),
    **dict.fromkeys(("np", "neper", "nepers"), Scale("Np")),
    **dict.fromkeys(("linear", "lin", "v/v"), LINEAR),
    "w/w": Scale("W/W", per_neper=2.0, factor=1.0),
    **{level.lower(): Scale(level, _DB, level=level) for level in ("dBm", "dBV", "dBu", "dBFS")},
    **{
        f"{prefix}v{kind}": Scale(f"{prefix}V{kind}", factor=factor, level=f"V{kind}")
        for prefix, factor in (("", 1.0), ("m", 1e-3), ("u", 1e-6), ("μ", 1e-6))
        for kind in ("", "pp", "rms", "pk")
    },
}


def scales_in(text: str) -> list[Scale]:
    """The units that a column's name, or the end of a cell, gives."""
    text = unicodedata.normalize("NFKC", text[:200]).lower()
    text = re.sub(r"\bv[ _]?(?=\(|in\b|out\b)", "u", text)  # That V is a name, and no unit.
    text = re.sub(r"(?<=v)[ _]?(p-?p|rms|pk)\b", lambda kind: kind[1].replace("-", ""), text)
    words = re.findall(r"[vw]/[vw]\b|[^\W_]+", text)
    found = list(dict.fromkeys(SCALES[word] for word in words if word in SCALES))
    if not found and re.match(r"mag\(s\(", text):  # As ANSYS names a magnitude.
        return [LINEAR]
    if not found and re.search(r"u_?(out|o|in|i|2|1)\W*/\W*u_?(in|i|out|o|1|2)\b", text):
        return [SCALES["db"] if re.search(r"20\W*(log|lg)", text) else LINEAR]
    return found
