"""A description's keys and the form of each value. The JSON Schema is made from this."""

import re
import unicodedata
from collections.abc import Callable
from math import inf
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
)

from harness.errors import InputError, at, suggest
from harness.inputs import quantities
from zobel_core.composite import NEGLIGIBLE

FORMAT = 1
MAX_SECTIONS = 2_000
E_SERIES = ("E6", "E12", "E24", "E48", "E96", "E192")

_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})


def _word(choices: dict[str, str]) -> Callable[[object], str]:
    """A reader of one word from a list, which is given with its other spellings."""
    spellings = {
        re.sub(r"[\W_]", "", spelling.lower()): word
        for word, others in choices.items()
        for spelling in (word, *others.split())
    }

    def read(value: object) -> str:
        if word := spellings.get(
            re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(value)).lower())
        ):
            return word
        raise InputError(f'unknown value "{value}"; {suggest(str(value), list(choices))}')

    return read


def _within(low: float, high: float) -> Callable[[object], float]:
    def read(value: object) -> float:
        number = quantities.ratio(value)
        if not low <= number <= high:
            span = f"of at least {low:g}" if high == inf else f"from {low:g} to {high:g}"
            raise InputError(f"{number:g} is out of range; give a value {span}")
        return number

    return read


def _count(most: int, what: str) -> Callable[[object], int]:
    def read(value: object) -> int:
        number = quantities.ratio(value)
        if number > most:
            raise InputError(f"{number:,.0f} is past the limit of {most:,} {what}; use fewer")
        if number < 1 or number != int(number):
            raise InputError(f"{number:g} is no count; give a whole number, 1 or more")
        return int(number)

    return read


def _pole(value: object) -> float | str:
    at_cutoff = re.sub(r"\W", "", str(value).lower()) == "cutoff"
    return "cutoff" if at_cutoff else quantities.frequency(value)


def _part_tolerance(value: object) -> float:
    if "%" not in str(value) and quantities.ratio(value) != 0:
        raise InputError(f'{value} may be a percentage or a fraction; write it like "5%"')
    return _within(0, 0.9)(value)


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


fraction = _within(0, 1)
filter_class = _word(
    {
        "low-pass": "lp lpf low",
        "high-pass": "hp hpf high",
        "band-pass": "bp bpf",
        "band-stop": "bs bsf notch band-reject band-rejection band-elimination low-and-high-pass",
    }
)

Frequency = Annotated[float, PlainValidator(quantities.frequency), _NUMBER_OR_TEXT]
FiniteFrequency = Annotated[float, PlainValidator(quantities.finite_frequency), _NUMBER_OR_TEXT]
Resistance = Annotated[float, PlainValidator(quantities.resistance), _NUMBER_OR_TEXT]
Fraction = Annotated[float, PlainValidator(fraction), _NUMBER_OR_TEXT]
Quality = Annotated[float, PlainValidator(_within(1, inf)), _NUMBER_OR_TEXT]
M = Annotated[float, PlainValidator(_within(0.001, 100)), _NUMBER_OR_TEXT]
Pole = Annotated[float | str, PlainValidator(_pole), _NUMBER_OR_TEXT]
Loss = Annotated[float, PlainValidator(quantities.loss), WithJsonSchema({"type": "string"})]
PartTolerance = Annotated[float, PlainValidator(_part_tolerance), _NUMBER_OR_TEXT]
Repeat = Annotated[int, BeforeValidator(_count(MAX_SECTIONS, "sections"))]
Points = Annotated[int, BeforeValidator(_count(quantities.MAX_FREQUENCIES, "frequencies"))]
Series = Annotated[
    str,
    PlainValidator(_word(dict.fromkeys(E_SERIES, ""))),
    WithJsonSchema({"enum": list(E_SERIES)}),
]
Side = Annotated[
    Literal["series", "shunt"],
    BeforeValidator(
        _word({"series": "mid-series series-derived", "shunt": "mid-shunt shunt-derived"})
    ),
]
Form = Annotated[
    Literal["T", "pi", "half", "lattice"],
    BeforeValidator(_word({"T": "tee", "pi": "π", "half": "half-section L", "lattice": ""})),
]
Spacing = Annotated[
    Literal["linear", "log"], BeforeValidator(_word({"linear": "lin", "log": "logarithmic"}))
]
LossLaw = Annotated[
    Literal["constant-q", "constant-r", "skin"],
    BeforeValidator(_word({"constant-q": "", "constant-r": "", "skin": "skin-effect"})),
]
Kind = Annotated[
    str,
    PlainValidator(filter_class),
    WithJsonSchema(
        {"type": "string", "examples": ["low-pass", "high-pass", "band-pass", "band-stop"]}
    ),
]
Cutoffs = Annotated[
    list[FiniteFrequency],
    BeforeValidator(_as_list),
    WithJsonSchema({"type": ["number", "string", "array"]}),
]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class SectionTable(_Table):
    """One section. With none of m, pole and poles it is constant k."""

    form: Form
    m: M | None = None
    pole: FiniteFrequency | None = None
    """The frequency of maximum attenuation of an M-type."""
    poles: list[Pole] | None = None
    """Band-pass only: [lower, upper]. Each may be "cutoff", the lower 0 and the upper inf."""
    derived: Side | None = None
    first: Side | None = None
    """The arm of a half section that faces the source."""
    repeat: Repeat = 1
    transformer: bool = False
    """Build the section's T or pi of coils as two coupled coils."""


class SweepTable(_Table):
    """Either a list of frequencies, or a range."""

    frequencies: Annotated[list[Frequency], BeforeValidator(_as_list)] | None = None
    start: Frequency | None = None
    stop: FiniteFrequency | None = None
    points: Points | None = None
    spacing: Spacing | None = None


class MaskTable(_Table):
    """A limit on the loss over a range of frequencies."""

    start: Frequency = Field(alias="from")
    to: Frequency
    min: Loss | None = None
    max: Loss | None = None


class BuildTable(_Table):
    """The E-series that parts are rounded to."""

    inductors: Series | None = None
    capacitors: Series | None = None


class SpreadTable(_Table):
    """Part tolerances, such as "5%", for `zobel yield`."""

    inductors: PartTolerance = 0.0
    capacitors: PartTolerance = 0.0


class DescriptionTable(_Table):
    """A composite wave-filter."""

    model_config = ConfigDict(title="zobel-harness filter description")

    format: Literal[1] = 1
    name: Annotated[str, Field(coerce_numbers_to_str=True)] | None = None
    kind: Kind = Field(alias="class")
    impedance: Resistance
    cutoff: Cutoffs
    """One frequency, or [lower, upper] for band-pass and band-stop."""
    d: Fraction | None = None
    """Coil dissipation, 1/Q."""
    q: Quality | None = None
    d_capacitor: Fraction = 0.0
    loss_law: LossLaw = "constant-q"
    d_at: FiniteFrequency | None = None
    """The frequency at which d holds, for constant-r and skin."""
    source_x: Fraction | None = None
    load_x: Fraction | None = None
    source: Resistance | None = None
    load: Resistance | None = None
    tolerance: Loss | None = None
    """The largest chart discrepancy that passes, such as "0.06 Np"."""
    negligible: Fraction = NEGLIGIBLE
    """The largest share of what a chart keeps that it may neglect. 0 is the formulae in full."""
    section: Annotated[list[SectionTable], BeforeValidator(_as_list), Field(min_length=1)]
    sweep: SweepTable | None = None
    mask: Annotated[list[MaskTable], BeforeValidator(_as_list)] = []
    build: BuildTable | None = None
    spread: SpreadTable | None = None
    vary: dict[str, Any] = {}
    """For `zobel survey`: a list, or a range, for any numeric key."""


AnyTable = TypeVar("AnyTable", bound=_Table)
_TABLES: dict[str, type[_Table]] = {
    "": DescriptionTable,
    "section": SectionTable,
    "sweep": SweepTable,
    "mask": MaskTable,
    "build": BuildTable,
    "spread": SpreadTable,
}
_MISSING = {
    "class": 'class = "low-pass"',
    "impedance": "impedance = 600",
    "cutoff": 'cutoff = "3.4 kHz"',
    "section": '[[section]] with form = "T"',
    "form": 'form = "T", "pi", "half" or "lattice"',
    "from": 'from = "300 Hz"',
    "to": 'to = "3 kHz"',
}


def validate(data: dict[str, Any]) -> DescriptionTable:
    """Check every key and value, or say what is wrong with the first bad one."""
    if not data:
        raise InputError("it is empty; `zobel new` writes a first description")
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"format: this release reads format {FORMAT}, not {data['format']!r}; "
            "upgrade zobel-harness, or correct the key"
        )
    return _validated(DescriptionTable, data, "")


def negligible_of(value: object) -> float | None:
    """A function's `negligible`, if it was given."""
    with at("negligible"):
        return None if value is None else fraction(value)


def validate_section(data: dict[str, Any]) -> SectionTable:
    """The same for one section."""
    return _validated(SectionTable, data, "section")


def _validated(model: type[AnyTable], data: dict[str, Any], table: str) -> AnyTable:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the better thing to say.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        raise InputError(_message(dict(first), table)) from None


def _keys(table: str) -> list[str]:
    return [field.alias or name for name, field in _TABLES[table].model_fields.items()]


def _message(error: dict[str, Any], table: str) -> str:
    location, kind = error["loc"], error["type"]
    key = str(location[-1])
    place = "".join(f" {p + 1}" if isinstance(p, int) else f", {p}" for p in location)[2:]
    place = place.replace("cutoff 1", "cutoff")
    if kind == "extra_forbidden":
        table = location[0] if len(location) > 1 else table
        misplaced = table and key in _keys("")
        cure = "move it up, above the first [table]" if misplaced else suggest(key, _keys(table))
        return f"{place}: unknown key; {cure}"
    if kind == "missing":
        return f"{place}: missing; add a line such as {_MISSING[key]}"
    if kind == "value_error":
        return f"{place}: {error['ctx']['error']}"
    wanted = {"list": "a list in [brackets]", "bool": "true or false", "stri": "text in quotes"}
    return f"{place}: cannot read {error['input']!r:.60}; give {wanted.get(kind[:4], 'a [table]')}"
