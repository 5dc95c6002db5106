import numpy as np
import pytest

import harness
from tests.support import PAPER, close, half, make
from zobel_core.chart_curves import SUBJECTS, marks, panels
from zobel_core.working import working


@pytest.mark.parametrize("number", SUBJECTS)
def test_every_curve_of_every_chart_is_in_view(number):
    for panel in panels(number):
        low, high = panel.y_range
        for values in panel.curves.values():
            assert panel.levels or np.mean((values >= low) & (values <= high)) > 0.4


def test_the_papers_example_uses_all_the_charts_as_it_says():
    paper = harness.load(PAPER)
    steps = (
        working(paper.filter.composite, np.array([f])) for f in paper.requirements.sweep.frequencies
    )
    assert {mark.chart for step in steps for mark in marks(step)} == set(range(1, 20))


@pytest.mark.parametrize("kind", ["low-pass", "high-pass"])
@pytest.mark.parametrize("frequency", [1500, 2720, 3400, 4250, 6000])
def test_a_marked_point_lies_on_its_charts_curve(kind, frequency):
    composite = make(half(m=0.6), kind=kind, source_x=0.8).filter.composite
    found = marks(working(composite, np.array([float(frequency)])))
    for mark in (mark for mark in found if 3 < mark.chart < 19):
        for panel, y in zip(panels(mark.chart), mark.y, strict=True):
            wanted = {"source end": "0.8", "load end": "0.6"}.get(mark.label, "")
            curves = [c for label, c in panel.curves.items() if wanted in label]
            assert np.nanmin([abs(np.interp(mark.x, panel.x, c) - y) for c in curves]) < 2e-3


def test_the_contours_of_charts_1_to_3_satisfy_12():
    for number in (1, 2, 3):
        (panel,) = panels(number)
        A, B = panel.curves["A"], panel.curves["cB"]
        close(np.cosh(A) * np.cos(B), np.broadcast_to(1 + 2 * panel.x, A.shape))
        close((np.sinh(A) * np.sin(B))[-1], 2 * panel.y_range[1])
