"""The judgement of the masks: on the network, the built filter and the measurement."""

from dataclasses import dataclass, replace

from harness.inputs.measurements.measurement import Measurement
from harness.verdict.case import Case, Outcome
from harness.verdict.differences import SUBJECTS
from harness.verdict.margins import Margin, margin_at_points, margin_on_network
from reports.checks import Check, Finding, verdict_of
from reports.records import Mask
from reports.text import Loss, Text, hz, say


@dataclass(frozen=True)
class Margins:
    """Each margin that was found, with the name of its curve."""

    found: list[tuple[str, Margin]]

    def as_json(self) -> dict[str, object]:
        """The key `masks`."""
        return {"masks": [_as_json(curve, margin) for curve, margin in self.found]}


def judge(case: Case) -> Outcome:
    """A check for each mask and each curve."""
    masks, built = case.requirements.masks, case.requirements.built
    found = [("network", margin_on_network(mask, case.filter)) for mask in masks]
    if built:  # The design's cut-offs and poles guide the search here too.
        guided = replace(case.filter, circuit=built.circuit)
        found += [("built", margin_on_network(mask, guided)) for mask in masks]
    findings: list[Finding] = [_check(curve, margin) for curve, margin in found]
    if measurement := case.requirements.measurement:
        for mask in masks:
            margin = _measured_margin(case, measurement, mask)
            if isinstance(margin, Margin):
                found.append(("measured", margin))
                findings.append(_check("measured", margin))
            else:
                findings.append(margin)
    return Outcome(
        findings=findings,
        facts=[Margins(found)],
        key_rows=[case.solution.row_nearest(margin.frequency) for _, margin in found],
    )


def _measured_margin(case: Case, measurement: Measurement, mask: Mask) -> Margin | Check:
    """The margin at the measured points, or why there is none."""
    if case.solution.filter.ends != case.filter.ends:
        return _not_judged(mask, "is at another impedance")
    loss = measurement.loss_between(*case.filter.ends)
    margin = margin_at_points(mask, measurement.frequencies, loss)
    return margin or _not_judged(mask, "has no point in it")


def worded(mask: Mask) -> Text:
    """A mask in words."""
    return say("{} {} from {} to {}", mask.bound, Loss(mask.level), hz(mask.start), hz(mask.stop))


def _bare_check(mask: Mask, curve: str, text: Text) -> Check:
    what = say("loss, {} to {}", hz(mask.start), hz(mask.stop))
    return Check("mask", what, curve, "not judged", text, bound=mask.bound, limit=mask.level)


def _not_judged(mask: Mask, why: str) -> Check:
    words = "The mask of {} is not judged on the measurement, which {}."
    return _bare_check(mask, "measured", say(words, worded(mask), why))


def _check(curve: str, margin: Margin) -> Check:
    if margin.met:
        words = "{} meets the mask of {}; the least margin is {}, at {}."
    else:
        words = "{} breaks the mask of {}, by {} at {}."
    size = Loss(abs(margin.room))
    text = say(words, SUBJECTS[curve], worded(margin.mask), size, hz(margin.frequency))
    return replace(
        _bare_check(margin.mask, curve, text),
        verdict=verdict_of(margin.met),
        found=margin.found,
        frequency=margin.frequency,
        margin=margin.room,
    )


def _as_json(curve: str, margin: Margin) -> dict[str, object]:
    mask = margin.mask
    return {
        "of": curve,
        "from_hz": mask.start,
        "to_hz": mask.stop,
        "min_np" if mask.is_minimum else "max_np": mask.level,
        "margin_np": margin.room,
        "frequency_hz": margin.frequency,
    }
