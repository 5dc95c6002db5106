"""Numbers as SPICE reads them, and values as people type them beside a part."""

import re
import unicodedata

from netlists.circuit import CircuitError

_SCALES = {"meg": 6, "t": 12, "g": 9, "k": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9}
_SCALES |= {"p": -12, "f": -15, "r": 0, "": 0}
_UNITS = r"(?:h|hy|henry|henries|f|fd|farads?|ohms?|ω|r|hz|s|(?:v|a)(?:dc|ac)?)?"
_DIGITS = r"[+-]?(?:\d+\.?\d*|\.\d+)"
_PLAIN = re.compile(rf"({_DIGITS})(?:e([+-]?\d{{1,4}}))?({'|'.join(_SCALES)}){_UNITS}")
_INFIX = re.compile(rf"([+-]?\d+)({'|'.join(filter(None, _SCALES))})(\d+){_UNITS}")

_TYPED = re.compile(
    rf"({_DIGITS})(?:e([+-]?\d{{1,3}}))? ?(meg|[gkmuμnpf]|[re](?=\d)|)(\d*) ?(ohms?|[ωrehf]|hz|)"
    r"(?:(?:\s*[/,;_]\s*|\s*-\s*(?=[\d./]+ ?[wv%]$)|\s+|(?=[(*±]))(.*))?",
    re.IGNORECASE,
)
_KIND_OF_UNIT = {"h": "L", "f": "C", "hz": "", **dict.fromkeys(("ohm", "ohms", "ω", "r", "e"), "R")}
_PART_WORDS = {"R": "a resistor", "L": "a coil", "C": "a capacitor"}
# After a value these would make it a sum, a multiple or a choice, and not a rating.
_SECOND_VALUE = re.compile(
    r"^(?:[+|]|//|[x×] ?\d|or\b|to\b|[-~] ?\d)|(?<![\w.])[\d.]+ ?(?:[pnuμ]\d*[fh]?|m[fh])(?!\w)"
    r"|^[\d.]+ ?(?:k\d*|r\d*|ohms?|ω)$",
    re.IGNORECASE,
)


def number(text: str) -> float | None:
    """A number with its scale and unit, such as 1.2µH, 4n7 or 1Meg. M is milli, F femto."""
    text = text.lower()
    if len(text) > 100:
        return None
    if match := _INFIX.fullmatch(text):
        return float(f"{match[1]}.{match[3]}e{_SCALES[match[2]]}")
    if match := _PLAIN.fullmatch(text):
        return float(f"{match[1]}e{int(match[2] or 0) + _SCALES[match[3]]}")
    return None


def typed_value(text: str, kind: str) -> float | None:
    """The value of a part of a kind, such as `4n7`, `4,7 nF` or `100pF 50V C0G`. M is mega.

    Gives None for text that starts with no value, and refuses one that could be read two ways.
    """
    tidy = " ".join(unicodedata.normalize("NFKC", text[:200]).split())
    if re.match(r"[1-9]\d{0,2},\d{3}(?!\d)", tidy):
        raise CircuitError(f'the comma in "{tidy}" may be a decimal one or not; leave it out')
    tidy = re.sub(r"^(\d+),(?=\d)", r"\1.", tidy)
    tidy = re.sub(r"^(?=[Rnpuμ]\d+[FH]?$)(?!R\d$)", "0", tidy)  # n47, R47; but R1 is a name.
    if not (match := _TYPED.fullmatch(tidy)):
        return None
    digits, exponent, scale, decimals, unit, rest = (group or "" for group in match.groups())
    if scale == "F" and not unit:
        scale, unit = "", "F"
    if decimals and ("." in digits or not scale):
        return None
    if _SECOND_VALUE.search(rest):
        raise CircuitError(f'"{tidy}" has more than one value; give the one that counts')
    if unit and kind in _PART_WORDS and _KIND_OF_UNIT[unit.lower()] != kind:
        raise CircuitError(f'"{tidy}" is no value of {_PART_WORDS[kind]}; correct its unit')
    power = _SCALES.get(scale.lower(), 0)
    if scale == "M":
        if kind != "R" and unit.lower() != "hz":
            raise CircuitError(f'the M in "{tidy}" may be mega or milli; write Meg or m')
        power = 6
    return float(f"{digits}{'.' if decimals else ''}{decimals}e{int(exponent or 0) + power}")
