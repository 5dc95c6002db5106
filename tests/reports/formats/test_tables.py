import csv
import io
import json
import re
from pathlib import Path

import openpyxl
import pytest
from markdown_it import MarkdownIt

import harness
from tests.support import LOW_PASS, PAPER, close

NAMES = ["=1+1", "a|b", "50% & $x_1$", "<b>", "[x](y) *z* \\ `q`", "=1+1"]
QUICK = "--engines=chart,abcd", "--at=1k,4k"


@pytest.fixture
def named(write):
    return [
        write(f"{i}.toml", LOW_PASS.replace('"Voice"', json.dumps(name)))
        for i, name in enumerate(NAMES)
    ]


def test_names_stay_text_in_csv(zobel, named):
    header, *rows = csv.reader(io.StringIO(zobel("check", *named, *QUICK, "--format=csv").out))
    assert header[:2] == ["name", "frequency_hz"]
    assert [row[0] for row in rows[::2]] == [name.replace("=", "'=") for name in NAMES]


@pytest.mark.parametrize("flags", [[], ["--side-by-side"]])
def test_names_stay_text_in_markdown(zobel, named, flags):
    text = zobel("check", *named[:5], *QUICK, "--format=markdown", *flags).out
    tokens = MarkdownIt("commonmark").enable("table").parse(text)
    plain = [
        t.children[0].content
        for t in tokens
        if t.children and [c.type for c in t.children] == ["text"]
    ]
    for name in NAMES:
        assert (f"{name}: abcd (Np)" if flags else name) in plain
    assert "<b>" not in text


def test_names_stay_text_in_latex(zobel, named):
    text = zobel("check", *named, *QUICK, "--format=latex", "--columns=network", "--digits=2").out
    for spelled in (
        r"a\textbar{}b",
        r"50\% \& \$x\_1\$",
        r"\textless{}b\textgreater{}",
        r"{[}x](y) {*}z{*} \textbackslash{}",
    ):
        assert spelled in text
    rows = [line for line in text.splitlines() if line.endswith(r"\\")]
    assert {len(re.findall(r"(?<!\\)&", row)) for row in rows} == {2}
    assert rows[2] == rf"=1+1 & $1000$ & ${harness.loss(harness.load(named[0]), 1000)[0]:.2f}$ \\"


def test_xlsx_has_a_sheet_for_each_filter_with_real_numbers_and_no_formula(zobel, named):
    assert (
        zobel("check", *named, *QUICK, "--out=a.xlsx", "--unit=miles", "--columns=abcd").code == 0
    )
    book = openpyxl.load_workbook("a.xlsx")
    assert book.sheetnames == [*NAMES[:4], "_x_(y) _z_ _ `q`", "=1+1 (2)"]
    header, *rows = book.worksheets[0].values
    assert header == ("frequency (Hz)", "abcd (miles)")
    close([loss for _, loss in rows], 9.174 * harness.loss(harness.load(named[0]), [1000, 4000]))
    zobel("check", *named[:2], *QUICK, "--out=b.xlsx", "--side-by-side")
    cell = openpyxl.load_workbook("b.xlsx").active["B1"]
    assert (cell.value, cell.data_type) == ("=1+1: abcd (Np)", "s")


def test_filters_stand_side_by_side_at_the_first_ones_frequencies(zobel, write):
    other = write("b.toml", LOW_PASS)
    run = zobel(
        "check",
        PAPER,
        other,
        "--side-by-side",
        "--columns=chart_db,network",
        "--unit=db",
        "--format=csv",
    )
    assert list(run.table)[3:] == ["Voice: chart_db", "Voice: abcd_db"]
    close(
        run.table["Voice: abcd_db"],
        8.685889638 * harness.loss(harness.load(other), run.table.frequency_hz),
    )
    assert len(run.table) == 22


@pytest.mark.parametrize(
    ("name", "mark"), [("a.svg", b"<svg"), ("a.pdf", b"%PDF"), ("a.png", b"\x89PNG")]
)
def test_the_main_figure_is_saved(zobel, named, name, mark):
    assert zobel("check", named[2], *QUICK, f"--plot={name}").code == 0
    data = Path(name).read_bytes()
    assert mark in data[:300]
    assert name != "a.svg" or b"50% &amp; $x_1$" in data
