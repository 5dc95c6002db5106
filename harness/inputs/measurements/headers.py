"""Tell from a table's header which columns hold the frequency and the loss, and in what units."""

import re
import unicodedata
from dataclasses import dataclass

from harness.errors import InputError, at
from harness.inputs import quantities
from reports.text import UNITS

_FREQUENCY = r"\b(f|fr[eé]q\w*|frecuencia|stimulus|[kmg]?hz)\b"
_NOT_TRANSMISSION = (
    r"s ?(11|12|22)|phase|\b(deg|rad|angle?|arg|return|rl|delay|v?swr|discrepancy)\b|°"
)
_GAIN = r"s ?2 ?1|gain|transmission(?! loss)|thr(u|ough)"
_LOSS = r"loss|\batt|\bil\b|d(ä|ae?)mpfung|\b(measured|network|abcd) (np|db)"


@dataclass(frozen=True)
class Layout:
    """Where a table's values are. A unit that is None must stand in each cell.

    `form` is a key of UNITS, "linear", or "complex" for two columns. `sign` is +1 for a loss,
    -1 for a gain and 0 where the header does not say.
    """

    frequency: int
    hertz: float | None
    values: tuple[int, ...]
    form: str | None
    sign: int


def _words(cell: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|°", unicodedata.normalize("NFKC", cell[:200])))


def _matching(labels: list[str], pattern: str, among: list[int]) -> list[int]:
    return [i for i in among if re.search(pattern, labels[i], re.IGNORECASE)]


def is_header(cells: list[str]) -> bool:
    """Whether a row names a frequency and something else."""
    labels = [_words(cell) for cell in cells]
    named = [i for i, label in enumerate(labels) if label[:1].isalpha()]
    return len(named) > 1 and bool(_matching(labels, _FREQUENCY, named))


def layout_of(header: list[str]) -> Layout:
    """The columns of a header, or a question where it leaves any doubt."""
    labels, everywhere = [_words(cell) for cell in header], list(range(len(header)))
    frequencies = _matching(labels, _FREQUENCY, everywhere)
    frequency = (_matching(labels, "hz", frequencies) or frequencies)[0]
    excluded = [frequency, *_matching(labels, _NOT_TRANSMISSION, everywhere)]
    others = [i for i in everywhere if i not in excluded]
    candidates = (
        _matching(labels, r"\bmeasured", others)
        or _matching(labels, f"{_GAIN}|{_LOSS}", others)
        or _matching(labels, r"\b(db|np|mag\w*|level|amplitude)\b", others)
    )
    real, imaginary = (
        _matching(labels, p, candidates) for p in (r"\bre(al)?(\b|s)", r"\bim(ag\w*)?(\b|s)")
    )
    candidates = _matching(labels, r"\b(db|np)\b", candidates) or candidates
    unit = re.search(r"(?i)\b([kmg]?hz|[km]c(?= s)|cps)\b", labels[frequency])
    with at(f'column "{header[frequency][:40]}"'):
        hertz = quantities.frequency(f"1 {unit[0]}") if unit else None
    if len(candidates) == 2 and len(real) == len(imaginary) == 1:
        return Layout(frequency, hertz, (real[0], imaginary[0]), "complex", -1)
    if len(candidates) != 1:
        names = ", ".join(f'"{header[i][:30]}"' for i in (candidates or everywhere)[:8])
        raise InputError(
            f'which column is the loss, of {names}? Head just one "S21 (dB)" or "Loss (dB)"'
        )
    label = labels[candidates[0]].lower()
    sign = 1 if re.search(_LOSS, label) else -1 if re.search(_GAIN, label) else 0
    return Layout(frequency, hertz, (candidates[0],), loss_unit(label), sign)


def loss_unit(label: str) -> str | None:
    """The unit of loss that some words name."""
    words = label.lower().split()
    aliases = {"neper": "np", "nepers": "np", "lin": "linear", "linear": "linear"}
    return next((aliases.get(w, w) for w in words if w in UNITS or w in aliases), None)
