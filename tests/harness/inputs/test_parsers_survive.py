"""The quick version of tests/fuzz.py: good files, with random pieces put in and cut out."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.parsers import SEEDS, read_or_refuse

PIECES = [
    *(bytes([c]) for c in b"\n =,;.+-0{}()[]'\"#!*\xff"),
    b"1e999",
    b"nan",
    b"inf",
    b" 0 ",
    b"9" * 400,
]
EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=4)
)


@pytest.mark.parametrize("parser", SEEDS)
@settings(max_examples=250)
@given(seed=st.integers(0, 99), edits=st.lists(EDITS, max_size=4))
def test_any_bytes_are_read_or_refused(tmp_path, parser, seed, edits):
    data = sorted(SEEDS[parser])[seed % len(SEEDS[parser])]
    for place, cut, piece in edits:
        start = int(place * len(data))
        data = data[:start] + piece + data[start + cut :]
    read_or_refuse(parser, data, tmp_path)
