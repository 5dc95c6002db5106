"""Where each chart holds.

The paper gives each chart's approximation, and sends its reader to the formulae where none holds.
It puts no number on "negligible". Here a quantity is negligible up to a share ρ of the one that it
stands beside: ρ = 1 always takes the nearest chart, and ρ = 0 the formulae in full.
"""

import numpy as np

from zobel_core.arrays import Flags, Integers, Real
from zobel_core.variables import Prototype

NO_CHART = 0

# Charts 1 to 3 show (17) and (18) at three scales: the ranges of U and the largest |V|.
TRANSFER_SCALES = {1: (-1.0, 0.0, 0.05), 2: (-1.2, 0.2, 0.2), 3: (-1.5, 0.5, 0.5)}

# The kinds of chart for an end, in the order that the paper numbers them, and then none.
TRANSMITTING, CRITICAL, ATTENUATING, MAXIMUM, BY_FORMULA = range(5)


def on_transfer_chart(U: Real, V: Real, chart: int) -> Flags:
    """Whether a point lies within chart 1, 2 or 3."""
    low, high, top = TRANSFER_SCALES[chart]
    return (U >= low) & (U <= high) & (np.abs(V) <= top)


def approximations_of_A(U: Real, V: Real, rho: float) -> tuple[Flags, Flags]:
    """Where a section's A is read from chart 4, (19), and where from chart 5, (20)."""
    outside = ~on_transfer_chart(U, V, 3)
    UU, V2 = U + U * U, V * V
    chart_4 = outside & (V2 < rho**2 * UU)
    chart_5 = outside & (np.abs(UU) <= rho**2 * V2)
    return chart_4, chart_5


def kind_of_end_chart(k: Prototype, transmits: Flags, m: float, rho: float) -> Integers:
    """The kind of chart for an M-type end or, with m = 1, an x-end. Later lines take precedence."""
    n = (1 - m) * (1 + m)
    V = np.abs(k.u.imag)
    from_cutoff = np.abs(k.one_plus_u.real)
    from_pole = np.abs(1 + n * k.u.real)
    kind = np.where(transmits, TRANSMITTING, ATTENUATING)
    kind[(V > rho * from_cutoff) | (n * V > rho * from_pole)] = BY_FORMULA
    kind[from_cutoff < rho * V] = CRITICAL
    kind[from_pole < rho * n * V] = MAXIMUM
    return kind
