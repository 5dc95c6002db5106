"""Whether a column is a loss or a gain. A passive filter has much loss, and little gain."""

import re

import numpy as np

from harness.errors import InputError
from harness.inputs.measurements.choice import GAIN, LOSS
from netlists.circuit import Real
from reports.text import UNITS

_OUTWEIGHS = 3  # One side of 0 dB settles it, if it reaches this many times as far as the other.
_NOISE_DB, _PEAKING_DB, _ABSOLUTE_DB = 1, 10, 20


def sign_of(nepers: Real, name: str, by_header: int, option: str, notes: list[str]) -> int:
    """LOSS or GAIN. `option` is the --measured-column that names this column."""
    db = np.nan_to_num(nepers * UNITS["db"].per_neper, posinf=300, neginf=-300)
    above, below = max(float(db.max()), 0), max(-float(db.min()), 0)
    name = name[:40]
    is_sound = re.search(r"(?i)\bspl\b", name) is not None
    if is_sound and above > _ABSOLUTE_DB:
        raise InputError(
            f'"{name}" is a sound pressure level, which has no 0 dB of loss; measure the filter\'s '
            "electrical response, or divide this one by a measurement without the filter"
        )
    if by_header == LOSS:
        sign = GAIN if below > _OUTWEIGHS * above else LOSS if below <= max(above, _NOISE_DB) else 0
    elif by_header == GAIN or is_sound:
        is_all_gain = above > _PEAKING_DB and below < _NOISE_DB
        # A filter's S21 cannot pass 0 dB, so one that rises from there was typed as a loss.
        is_typed_loss = re.search(r"(?i)s\W?2\W?1", name) and db.min() < 3 * _NOISE_DB
        sign = GAIN if not is_all_gain else LOSS if is_typed_loss else 0
    elif db.min() > _ABSOLUTE_DB:
        sign = 0
    else:
        sign = LOSS if above > _OUTWEIGHS * below else GAIN if above <= max(below, _NOISE_DB) else 0
    if not sign:
        raise InputError(
            f'"{name}" runs from {db.min():.3g} to {db.max():.3g} dB, and may be a loss or a gain; '
            f"say which, with --measured-column {option}:loss or --measured-column {option}:gain"
        )
    if sign != by_header:
        taken = "a loss" if sign == LOSS else "S21, which is the loss with its sign turned"
        notes.append(f'By the size of its values, "{name}" is taken as {taken}.')
    return sign
