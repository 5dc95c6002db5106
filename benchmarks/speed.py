"""Speed as ratios to a peer, measured side by side in one run. Run it with `nox -s bench`.

Each pair does equal work, and its results are checked equal before any time is reported.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import skrf
from skrf.media import DefinedGammaZ0

import harness
from harness.inputs.descriptions.description import describe
from harness.studies.trials import run_trials
from netlists.circuit import Element
from netlists.solvers.ngspice_process import find_library
from netlists.spice.writer import circuit_text

ZOBEL = str(Path(sys.executable).with_name("zobel"))
SWEEP = np.linspace(100, 10_000, 10_001)


def low_pass(sections, **more):
    tables = [{"form": "T", "m": m} for m in np.linspace(0.3, 0.9, sections).tolist()]
    data = {"class": "low-pass", "impedance": 600, "cutoff": 3400, "d": 0.01, "section": tables}
    return describe(data | more, "bench")


def race(*runners, rounds=15):
    """Each runner's best time, taking turns so that all meet the same machine."""
    times = np.zeros((rounds, len(runners)))
    for row in times:
        for i, runner in enumerate(runners):
            start = time.perf_counter()
            runner()
            row[i] = time.perf_counter() - start
    return times.min(axis=0)


def report(work, ours, peer, ratio, goal, met):
    times = f"{ours * 1e3:,.1f} ms | {peer * 1e3:,.1f} ms"
    print(f"| {work} | {times} | {ratio:.3g} | {goal} | {'met' if met else 'MISSED'} |", flush=True)


def faster(work, ours, peer, goal):
    report(work, ours, peer, peer / ours, f"{goal} times as fast", peer / ours >= goal)


def within(work, ours, peer, goal):
    report(work, ours, peer, ours / peer, f"at most {goal} times", ours / peer <= goal)


def skrf_loss(description, media, factors=None):
    """As scikit-rf's documentation has it: lumped elements from a medium, cascaded."""
    omega, d = media.frequency.w, description.filter.circuit.dissipation.d

    def impedance(net):
        if not isinstance(net, Element):
            return sum(impedance(member) for member in net.members)
        value = net.value * (factors[net.name] if factors else 1)
        return (d + 1j) * omega * value if net.kind == "L" else 1 / (1j * omega * value)

    arms = [
        (media.resistor if arm.series else media.shunt_resistor)(impedance(arm.net))
        for arm in description.filter.stages
    ]
    return -np.log(np.abs(skrf.network.cascade_list(arms).s[:, 1, 0]))


def medium(f):
    return DefinedGammaZ0(skrf.Frequency.from_f(f, unit="Hz"), z0=600)


def cascades():
    ten, media = low_pass(10), medium(SWEEP)
    peer = skrf_loss(ten, media)
    np.testing.assert_allclose(harness.loss(ten, SWEEP), peer, rtol=0, atol=1e-8)
    lossless = low_pass(10, d=0)  # The chart method equals the network only without dissipation.
    np.testing.assert_allclose(
        harness.loss(lossless, SWEEP, "chart"), skrf_loss(lossless, media), atol=1e-6
    )
    abcd, chart, peer, lean = race(
        lambda: harness.loss(ten, SWEEP),
        lambda: harness.loss(ten, SWEEP, "chart"),
        lambda: skrf_loss(ten, media),
        lambda: harness.loss(ten, SWEEP, "skrf"),
    )
    faster("abcd, against scikit-rf", abcd, peer, 100)
    faster("chart, against scikit-rf", chart, peer, 20)
    print(f"| abcd, against our own skrf engine | | {lean * 1e3:.4g} ms | {lean / abcd:.3g} | | |")


def ngspice():
    os.environ["NGSPICE_LIBRARY_PATH"] = find_library()
    from PySpice.Spice.NgSpice.Shared import NgSpiceShared

    ten, spice = low_pass(10), NgSpiceShared.new_instance()
    deck = f"* bench\n{circuit_text(ten.filter.circuit)}.end\n"

    def bare():
        spice.load_circuit(deck)
        spice.exec_command("save out")
        spice.exec_command(f"ac lin {len(SWEEP)} {SWEEP[0]} {SWEEP[-1]}")
        output = spice.plot(None, spice.last_plot)["out"]._data
        spice.destroy()
        spice.remove_circuit()
        return -np.log(np.abs(output))

    np.testing.assert_allclose(harness.loss(ten, SWEEP, "ngspice"), bare(), rtol=0, atol=1e-8)
    ours, peer = race(lambda: harness.loss(ten, SWEEP, "ngspice"), bare, rounds=5)
    within("ngspice engine, against bare ngspice", ours, peer, 1.3)


def recalculation():
    thirty = low_pass(30)
    tables = [dict(table) for table in thirty.data["section"]]
    tables[14]["m"] = 0.5
    changed, kept = low_pass(30, section=tables), harness.ChartCalculation(thirty, SWEEP)
    full = harness.loss(changed, SWEEP, "chart")
    np.testing.assert_allclose(kept.with_section(15, m=0.5).loss, full, rtol=0, atol=1e-10)
    ours, peer = race(
        lambda: kept.with_section(15, m=0.5), lambda: harness.loss(changed, SWEEP, "chart")
    )
    faster("one section of 30, against a full chart calculation", ours, peer, 10)


def yield_trials(trials=10_000, looped=200):
    ten = low_pass(10, mask={"from": 300, "to": 2500, "max": "3 dB"})
    f, names = np.linspace(100, 10_000, 201), [part.name for part in ten.filter.circuit.parts]
    masks = ten.requirements.masks
    spreads, media = np.full(len(names), 0.05), medium(f)

    def loop():
        draws = 1 + spreads * np.random.default_rng(0).uniform(-1, 1, (looped, len(names)))
        return np.max(
            [skrf_loss(ten, media, dict(zip(names, row, strict=True))) for row in draws], 0
        )

    np.testing.assert_allclose(
        run_trials(ten.filter, masks, f, spreads=spreads, count=looped, seed=0).most,
        loop(),
        rtol=0,
        atol=1e-8,
    )
    ours, peer = race(
        lambda: run_trials(ten.filter, masks, f, spreads=spreads, count=trials, seed=0),
        loop,
        rounds=3,
    )
    faster(
        f"yield, against a scikit-rf loop ({looped} trials, scaled)",
        ours,
        peer * trials / looped,
        100,
    )


def command(*words):
    """A command's time in seconds, and its peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, words
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def surveys():
    with tempfile.TemporaryDirectory() as folder:

        def survey(count, jobs):
            out = Path(folder, f"{count}-{jobs}.csv")
            return *command(
                ZOBEL, "survey", f"--random={count}", f"--jobs={jobs}", f"--out={out}"
            ), out.read_bytes()

        small, one, two = survey(300, 1), survey(3000, 1), survey(3000, 2)
    assert one[2] == two[2]
    faster("a survey on two cores, against one", two[0], one[0], 1.7)
    within("ten times the designs", one[0], small[0], 12)
    flat = "met" if one[1] < 1.1 * small[1] else "MISSED"
    sizes = f"{one[1]:.0f} MB | {small[1]:.0f} MB | {one[1] / small[1]:.3g}"
    print(f"| its memory | {sizes} | flat | {flat} |")


def start_up():
    ours, peer = race(
        lambda: command(ZOBEL, "--help"), lambda: command(sys.executable, "-c", "import numpy")
    )
    within("zobel --help, against importing numpy", ours, peer, 2)


def scaling():
    ten, hundred, wide = low_pass(10), low_pass(100), np.linspace(100, 10_000, 100_010)
    for engine in ("abcd", "chart"):
        base, deep, long = race(
            lambda e=engine: harness.loss(ten, SWEEP, e),
            lambda e=engine: harness.loss(hundred, SWEEP, e),
            lambda e=engine: harness.loss(ten, wide, e),
        )
        within(f"ten times the sections, {engine}", deep, base, 12)
        within(f"ten times the frequencies, {engine}", long, base, 12)


def memory():
    paper = str(Path(harness.__file__).with_name("data") / "paper.toml")
    _, peak = command(ZOBEL, "check", paper, "--sweep=1k:12k:1000000", "--format=csv")
    met = "met" if peak < 1000 else "MISSED"
    print(
        f"| a million frequencies, six engines, to CSV | {peak:.0f} MB | | | under 1 GB | {met} |"
    )


if __name__ == "__main__":
    # Those that measure a child's memory go first: a child starts at its parent's size.
    rows = [surveys, memory, start_up, cascades, ngspice, recalculation, yield_trials, scaling]
    print("| work | ours | peer | ratio | goal | |\n| --- | --- | --- | --- | --- | --- |")
    for row in rows:
        if row.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            row()
