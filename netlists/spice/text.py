"""A netlist's text as statements: comments gone, continuations joined, includes read in."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from netlists.spice.dialects import dialect_of, is_from_a_sheet
from netlists.spice.numbers import number
from netlists.spice.statements import MAX_DEPTH, MAX_STATEMENTS, Deck, Statement

ReadText = Callable[[Path], str]

_BLOCKS = {".control": ".endc", ".aliases": ".endaliases"}
_INCLUDES = (".include", ".inc", ".incl", ".lib")
# Files that a simulator ships, which define only functions and the models of active parts.
_SIMULATORS_OWN = re.compile(
    r"ngspice_mathfunc\.inc|opamp\.sub|standard\.(dio|bjt|mos|jft)|nom\w*\.lib"
)


def read_deck(path: Path, read_text: ReadText, notes: list[str]) -> Deck:
    """Every statement of a netlist and of the files that it includes."""
    text = read_text(path)
    if re.match(r"\s*# Qucs", text) and re.search(r'(?m)^\s*\.?\w+:\w+ .*="', text):
        raise Statement(path, 1, "#").error("this is Qucsator's netlist, not SPICE; give the .sch")
    statements = with_includes(path, split(path, text, notes, titled=True), read_text, notes)
    return Deck(statements, dialect_of(text), is_from_a_sheet(text))


def split(file: Path, text: str, notes: list[str], *, titled: bool = False) -> list[Statement]:
    """The statements of some text. Each command of a .control block gets that word before it."""
    lines: list[tuple[int, list[str]]] = []
    block: Statement | None = None
    ended = False
    for line, raw in enumerate(text.split("\n"), 1):
        content = re.split(r";|(?:^|\s)(?:\$(?:\s|$)|//)", raw, maxsplit=1)[0].strip()
        word = content.split(None, 1)[0].lower() if content else "*"
        if word.startswith(("*", "#")):
            titled = titled and not raw.strip()
        elif ended:
            notes.append(f"{file}, line {line}: what follows .end is not read.")
            break
        elif block:
            if word == _BLOCKS[block.keyword]:
                block = None
            elif block.keyword == ".control":
                lines.append((line, [".control", content]))
        elif word in _BLOCKS:
            block = Statement(file, line, word)
            if word == ".control":
                notes.append(f"{block.place}: the .control block is not run.")
        elif word == ".end":
            ended = True
        elif word.startswith("+") and lines:
            lines[-1][1].append(content[1:])
        elif titled and not word.startswith(".") and not _is_element(content, text):
            titled = False
        elif titled and line == 1 and not word.startswith("."):
            raise Statement(file, line, content).error(
                "SPICE takes the first line as a title, but this one looks like an element; "
                "put a title line above it"
            )
        else:
            titled = False
            lines.append((line, [content]))
    if block:
        raise block.error(f"this block never ends; add {_BLOCKS[block.keyword]}")
    return [Statement(file, line, " ".join(parts)) for line, parts in lines]


def with_includes(
    path: Path, top: list[Statement], read_text: ReadText, notes: list[str]
) -> list[Statement]:
    """The statements of a file, with each line that includes another replaced by that one's."""
    statements: list[Statement] = []
    cache: dict[Path, list[Statement]] = {}
    budget = MAX_STATEMENTS

    def take(lines: list[Statement], section: str, chain: list[tuple[Path, str]]) -> None:
        nonlocal budget
        for statement in _in_section(lines, section):
            includes = statement.keyword in _INCLUDES
            budget -= 50 if includes else 1
            if budget < 0:
                raise statement.error(f"past the limit of {MAX_STATEMENTS:,} lines; use fewer")
            if not includes:
                statements.append(statement)
                continue
            target, part = _target(statement)
            if not os.path.isfile(target):
                notes.append(_absent(statement, target, part))
                continue
            link = (target.resolve(), part)
            if link in chain or len(chain) > MAX_DEPTH:
                raise statement.error(
                    f"{target.name} includes itself, or includes nest past the limit of "
                    f"{MAX_DEPTH}; remove this line"
                )
            if target not in cache:
                cache[target] = split(target, read_text(target), notes)
            sections = _sections(cache[target])
            if part and part not in sections:
                cure = f"choose from {', '.join(sections)}" if sections else "leave the name out"
                raise statement.error(f'{target.name} has no section "{part}"; {cure}')
            take(cache[target], part, [*chain, link])

    take(top, "", [(path.resolve(), "")])
    return statements


def beside(file: Path, name: str) -> Path:
    """The file that another one names, found as Windows would find it, or else next to that one."""
    path = file.parent / name.replace("\\", "/").replace("\0", "")
    if os.path.isfile(path):
        return path
    for folder in (path.parent, file.parent):
        if os.path.isdir(folder):
            for other in sorted(folder.iterdir()):
                if other.name.lower() == path.name.lower():
                    return other
    return path


def _absent(statement: Statement, target: Path, section: str) -> str:
    """A library only defines things, and any that is needed will be missed by its name."""
    is_library = statement.keyword == ".lib" and not section
    if not (is_library or _SIMULATORS_OWN.fullmatch(target.name.lower())):
        raise statement.error(f'"{target.name[:200]}" is not there; put it beside the netlist')
    return f"{statement.place}: the library {target.name} is not there."


def _is_element(content: str, text: str) -> bool:
    """Whether a first line names two nodes that the rest of the file uses, and then a value."""
    words, everywhere = content.lower().split(), text.lower().split()
    if len(words) < 4 or words[0][0] not in "rlckvixefghb":
        return False
    valued = words[0][0] not in "rlc" or number(words[3]) is not None or words[3][0] in "{'"
    return valued and all(everywhere.count(node) > 1 for node in words[1:3])


def _sections(statements: list[Statement]) -> list[str]:
    """The names of the `.lib name` ... `.endl` sections."""
    if not any(statement.keyword == ".endl" for statement in statements):
        return []
    names = (statement.rest.lower() for statement in statements if statement.keyword == ".lib")
    return [name for name in names if re.fullmatch(r"[^\s.]+", name)]


def _in_section(statements: list[Statement], wanted: str) -> Iterator[Statement]:
    """The statements of one section, or those outside any."""
    sections = set(_sections(statements))
    section = ""
    for statement in statements:
        if statement.keyword == ".lib" and statement.rest.lower() in sections:
            section = statement.rest.lower()
        elif statement.keyword == ".endl":
            section = ""
        elif section == wanted:
            yield statement


def _target(statement: Statement) -> tuple[Path, str]:
    """The file that a line includes, and the section wanted."""
    rest = statement.rest
    name, section = rest, ""
    if quoted := re.fullmatch(r"""["']([^"']*)["']\s*(\S*)""", rest):
        name, section = quoted.groups()
    elif statement.keyword == ".lib" and re.fullmatch(r"\S+\s+[^\s./\\]+", rest):
        name, section = rest.split()
    return beside(statement.file, name), section.lower()
