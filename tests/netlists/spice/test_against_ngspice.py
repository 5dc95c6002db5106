"""Seeded decks go to our reader and, as text, to stock ngspice. We agree, or we refuse."""

import subprocess
from random import Random

import numpy as np
import pytest

import harness

FREQUENCIES = (1e3, 3e4)
BATCHES, DECKS_A_BATCH = 6, 25


def expression(random, names, depth=3):
    """Any expression, with the signs, powers and functions on which simulators differ."""
    if depth == 0 or random.random() < 0.15:
        return random.choice([*names, "2", "3", "0.5", "1.5", "20m", "1e1", "(-2)"])
    a, b, c = (expression(random, names, depth - 1) for _ in range(3))
    power = random.choice(["2", "3", "0.5", "-1"])
    forms = [
        *(f"{a}{sign}{b}" for sign in "+-*/"),
        *(f"({a}{sign}{b})" for sign in "+-*/"),
        *(f"{name}({a},{b})" for name in ("min", "max")),
        *(f"{name}({a})" for name in ("abs", "sin", "cos", "tanh", "twice", "int", "floor", "sgn")),
        *(f"{name}(1+abs({a}))" for name in ("sqrt", "ln", "log", "log10")),
        *(f"{name}({a},{power})" for name in ("pow", "pwr")),
        *(f"({a}){sign}{power}" for sign in ("**", "^")),
        f"(-{a}**2)",
        f"({a})**2**{power}",
        f"({a}>{b}+0.123?{b}:{c})",
    ]
    return random.choice(forms)


def value(random, names, size):
    if random.random() < 0.3:
        return random.choice(
            [f"{size:g}", f"{size * 1e3:g}m", f"{size * 1e6:g}U", f"{size / 1e3:g}k"]
        )
    opening, closing = random.choice(["{}", "''"])
    return f"{opening}{size:g}*(1.5+sin({expression(random, names)})){closing}"


def deck(seed):
    """A ladder between a source and a load that cannot be mistaken. The rest is drawn at random."""
    random = Random(seed)
    ground = random.choice(["0", "gnd"])
    pin = random.choice(["g", "g", "g", "gnd"])
    lines = [
        f"deck {seed}",
        ".func twice(x) {2*x}",
        f".param p={random.uniform(0.5, 3):.3f} w=1.25",
        f".param q={{{expression(random, ['p'], 2)}}}",
        "V1 s 0 DC 0 AC 1",
        "Rs s n0 50",
        f".subckt cell a b {pin} p=2 r=3",
        f"R1 a m {value(random, ['p', 'r', 'w'], 20)}",
        f"L1 m b {value(random, ['p', 'r'], 1e-3)}",
        f"C1 b {pin} {value(random, ['r', 'q'], 1e-7)}",
        ".ends",
    ]
    count = random.randint(1, 4)
    for i in range(count):
        a, b = f"n{i}", "out" if i == count - 1 else f"n{i + 1}"
        r, l, c = (value(random, ["p", "q"], size) for size in (30, 1e-3, 1e-7))
        passed = random.choice(["", "p=3", "r={p*2}", "p=4 r={p*2}", "r={q} p={r+1}", "p={p+1}"])
        lines += random.choice(
            [
                [f"R{i} {a} {b} {r} m={random.choice([1, 2, 3])}", f"C{i} {b} {ground}", f"+ {c}"],
                [f"L{i} {a} {b} {l}", f"C{i} {a} {b} {c} m=2 ; a tank"],
                [f"X{i} {a} {b} {ground} cell {passed}"],
                [f"X{i} {a} {b} t{i} cell {passed}", f"Rt{i} t{i} 0 7"],
                [".if (p>1.5)", f"R{i} {a} {b} {r}", ".else", f"L{i} {a} {b} {l}", ".endif"],
                [
                    f"L{i} {a} {b} {l}",
                    f"Lk{i} {b} 0 2m",
                    f"K{i} L{i} Lk{i} {random.uniform(-0.9, 0.9):.2f}",
                ],
                [f"R{i} {a} {b} r='20+sqrt(hertz)*{random.uniform(0.1, 2):.2f}'"],
                [f"R{i} {a} {b} 40", f"G{i} {b} 0 {a} 0 {random.uniform(-2, 2):.2f}m"],
                [f"V{i}x {a} m{i} 0", f"R{i} m{i} {b} {r}", f"F{i} {b} 0 V{i}x 0.3"],
            ]
        )
    lines += [
        "Rload out 0 50",
        random.choice(["", "", ".options rseries=2", ".options reltol=1e-6"]),
    ]
    return "\n".join(lines) + "\n", random.random() < 0.6


def by_ngspice(text, write):
    commands = "".join(f"ac lin 1 {f} {f}\nprint mag(v(out))\n" for f in FREQUENCIES)
    control = f".control\nset numdgt=15\n{commands}.endc\n.end\n"
    write("stock.cir", text + control)
    out = subprocess.run(
        ["ngspice", "-n", "-b", "stock.cir"], capture_output=True, text=True
    ).stdout
    sizes = [
        float(line.split("=")[1]) for line in out.splitlines() if line.startswith("mag(v(out))")
    ]
    return -np.log(2 * np.array(sizes)), control


@pytest.mark.parametrize("batch", range(BATCHES))
def test_we_agree_with_ngspice_or_refuse(write, batch):
    compared = 0
    for seed in range(batch * DECKS_A_BATCH, (batch + 1) * DECKS_A_BATCH):
        text, shows_dialect = deck(seed)
        theirs, control = by_ngspice(text, write)
        try:
            description = harness.load(write("ours.cir", text + control * shows_dialect))
        except harness.InputError:
            continue
        if len(theirs):
            np.testing.assert_allclose(
                harness.loss(description, FREQUENCIES), theirs, atol=1e-7, err_msg=text
            )
            compared += 1
    assert compared >= DECKS_A_BATCH // 3
