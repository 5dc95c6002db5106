"""What a builder is told. The measurements are made by plain nodal analysis, with noise added."""

import json
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from tests.ladders import ELLIPTIC, Part, decibels, netlist, random_ladder, waves
from tests.support import close

F = np.geomspace(1e6, 1e8, 401)
SYMMETRIC = [
    Part("C1", "in", "0", 330e-12),
    Part("L1", "in", "mid", 1e-6),
    Part("C2", "mid", "0", 560e-12),
    Part("L2", "mid", "out", 1e-6),
    Part("C3", "out", "0", 330e-12),
]


def off(parts, **factors):
    return [replace(part, value=part.value * factors.get(part.name, 1)) for part in parts]


def noise(seed, level=1e-4):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, len(F)))
    return level * (real + 1j * imaginary) / 2**0.5


def table(db, f=F):
    return "f (Hz),Loss (dB)\n" + "\n".join(f"{x},{y}" for x, y in zip(f, db, strict=True))


@pytest.fixture
def compare(zobel, write):
    def run(design, measured, *flags, name="m.csv", extra=""):
        write("a.cir", netlist(design))
        write("a.toml", 'netlist = "a.cir"\nq = 100\n' + extra)
        return zobel(
            "check", "a.toml", "--engines=abcd", "--measured", write(name, measured), *flags
        )

    return run


@pytest.fixture
def found(compare):
    def run(design, built, seed=0, q=60):
        measured = table(decibels(waves(built, F, q)[0] + noise(seed)))
        return json.loads(compare(design, measured, "--format=json").out)["filters"][0]

    return run


def test_the_part_that_is_off_is_named_in_nine_of_ten_random_ladders(found):
    hits = 0
    for seed in range(20):
        random = Random(seed)
        parts = random_ladder(random)
        name, percent = random.choice(parts).name, random.choice([-1, 1]) * random.uniform(15, 20)
        result = found(
            parts, off(parts, **{name: 1 + percent / 100}), seed, random.uniform(30, 200)
        )
        hits += any(
            s["part"] == name and abs(s["change_percent"] - percent) < 3
            for s in result["suspects"][:1]
        )
    assert hits >= 18


@pytest.mark.parametrize("seed", range(8))
def test_with_no_part_off_none_is_named_and_the_q_is_found(found, seed):
    parts = random_ladder(Random(seed))
    result = found(parts, parts, seed, q=45)
    assert result["suspects"] == []
    close(1 / result["best_fit_d"], 45, 0.5)


def test_with_several_parts_off_none_is_named(found):
    assert found(ELLIPTIC, off(ELLIPTIC, C1=1.3, L1=0.8, C4=1.25))["suspects"] == []


def test_all_the_coils_may_be_off_together(found):
    (suspect,) = found(ELLIPTIC, off(ELLIPTIC, L1=1.08, L2=1.08))["suspects"]
    assert suspect["part"] == "all coils"
    close(suspect["change_percent"], 8, 0.1)


def test_mirror_images_are_named_together_unless_s11_tells_them_apart(compare):
    s21, s11 = waves(off(SYMMETRIC, L2=1.12), F, 40)
    run = compare(SYMMETRIC, table(decibels(s21)))
    assert "Either L1 is about 12% high or L2 is about 12% high" in run.words
    rows = [
        f"{f} {a.real} {a.imag} {b.real} {b.imag} 0 0 0 0"
        for f, a, b in zip(F, s11, s21, strict=True)
    ]
    run = compare(SYMMETRIC, "\n".join(["# Hz S RI R 50", *rows]), name="m.s2p")
    assert "L2 is about 12% high; with that, and coils of Q = 40," in run.words
    assert "L1 is" not in run.words


SOUND = np.minimum(decibels(waves(SYMMETRIC, F, 100)[0]), 62)
HOLED = np.where((F > 7e7) & (F < 8e7), 48, SOUND)


def test_past_the_floor_a_measurement_need_only_reach_it(compare):
    flags = ("--measured-tolerance=1dB", "--floor=60dB")
    assert compare(SYMMETRIC, table(SOUND), *flags).code == 0
    assert compare(SYMMETRIC, table(HOLED), *flags).code == 1


def test_a_floor_that_the_data_show_is_suggested(compare):
    run = compare(SYMMETRIC, table(SOUND), "--measured-tolerance=1dB")
    assert (run.code, "give --floor 62dB" in run.words) == (1, True)
    s21 = waves(SYMMETRIC, F, 100)[0]
    assert "--floor 5" in compare(SYMMETRIC, table(decibels(s21 + noise(0, 7e-4)))).words
    assert "--floor" not in compare(SYMMETRIC, table(decibels(s21))).words
    lower = decibels(waves(off(SYMMETRIC, C2=0.3), F, 100)[0])
    assert "--floor" not in compare(SYMMETRIC, table(lower)).words


@pytest.mark.parametrize(
    ("measured", "verdict"), [(SOUND, "not judged"), (SOUND + 20, "not judged"), (HOLED, "fail")]
)
def test_a_mask_past_the_floor_is_never_met_by_a_measurement(compare, measured, verdict):
    mask = '[[mask]]\nfrom = "60 MHz"\nto = "100 MHz"\nmin = "70 dB"'
    run = compare(SYMMETRIC, table(measured), "--floor=60dB", "--format=json", extra=mask)
    checks = json.loads(run.out)["filters"][0]["checks"]
    assert [c["verdict"] for c in checks if c["of"] == "measured"] == [verdict]


def test_noise_makes_no_peak_or_edge_and_a_moved_peak_makes_no_floor(compare):
    f = 3 * F
    measured = table(decibels(waves(off(ELLIPTIC, L2=1.12), f, 60)[0] + noise(0, 5e-4)), f)
    run = compare(ELLIPTIC, measured, "--format=json")
    found = json.loads(run.out)["filters"][0]["characteristics"]["measured"]
    tanks = 1 / (2 * np.pi * np.sqrt([1.12 * 270e-9 * 33e-12, 330e-9 * 12e-12]))
    close(found["peaks_hz"] / tanks, [1, 1], 0.04)
    assert (len(found["edges_40db_hz"]), found["edges_60db_hz"]) == (1, [])
    assert "--floor" not in run.out
