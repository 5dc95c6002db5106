"""The scikit-rf solver: its cascade of S-matrices, one network for each stage."""

import warnings
from collections.abc import Sequence

import numpy as np
import skrf
from skrf.media import DefinedGammaZ0

from netlists.circuit import Circuit, Complex, Element, Real, Response
from netlists.solvers.immittance import Immittances
from netlists.solvers.nodal import scattering
from netlists.stages import Arm, Net, Stage


def solve(circuit: Circuit, stages: Sequence[Stage], f: Real, *, phase: bool = False) -> Response:
    """The response at frequencies f. Where S21 underflows, the loss is infinite."""
    rising, place = np.unique(f, return_inverse=True)
    z0 = circuit.source
    media = DefinedGammaZ0(skrf.Frequency.from_f(rising, unit="Hz"), z0=z0)
    at = Immittances(rising, circuit.dissipation)
    with np.errstate(divide="ignore", invalid="ignore", under="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Singular matrix")  # On a pole. The verdict judges it.
        total = media.thru()
        for stage in stages:
            if not isinstance(stage, Arm):
                s = scattering(stage, at, z0)
            elif stage.series:
                s = media.resistor(_impedance(stage.net, at)).s
            else:
                # A shunt arm is the dual of a series one. scikit-rf's own `shunt` goes through a
                # tee, and loses the digits of a small S21.
                s = media.resistor(z0**2 / _impedance(stage.net, at)).s * [[-1, 1], [1, -1]]
            total = total ** skrf.Network(frequency=media.frequency, s=s, z0=z0)
        if circuit.load != z0:
            total = total ** media.thru(z0=circuit.load)
        s = total.s[place]
        loss = -np.log(np.abs(s[:, 1, 0]))
    return Response(loss, np.angle(s[:, 1, 0]), s[:, 0, 0]) if phase else Response(loss)


def _impedance(net: Net, at: Immittances) -> Complex:
    """Worked out here, apart from the ABCD solver's. scikit-rf's `inductor_q` is not constant Q."""
    if not isinstance(net, Element):
        members = np.array([_impedance(member, at) for member in net.members])
        return np.asarray(members.sum(axis=0) if net.series else 1 / (1 / members).sum(axis=0))
    if net.kind == "L":
        return net.value * at.per_henry
    if net.kind == "C":
        return 1 / (net.value * at.per_farad)
    return np.asarray(net.value * at.f**net.exponent + 0j)
