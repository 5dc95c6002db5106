"""Write a circuit's S-parameters as a Touchstone file."""

from collections.abc import Iterator

import numpy as np

from netlists.circuit import Complex, Real


def touchstone_lines(f: Real, s: Complex, source: float, load: float) -> Iterator[str]:
    """Version 1 between equal resistances; else version 2, which can state both."""
    yield "! S-parameters from zobel-harness\n"
    if source != load:
        yield "[Version] 2.0\n"
    yield f"# Hz S RI R {source!r}\n"
    if source != load:
        yield (
            "[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
            f"[Number of Frequencies] {len(f)}\n[Reference] {source!r} {load!r}\n[Network Data]\n"
        )
    values = np.ascontiguousarray(s.transpose(0, 2, 1)).reshape(len(f), 4).view(float)
    for row in np.column_stack([f, values]):
        yield " ".join(map(repr, row.tolist())) + "\n"
    if source != load:
        yield "[End]\n"
