"""The one place that reads users' files, and the one that writes any."""

import codecs
import os
import re
import secrets
from collections.abc import Iterable
from pathlib import Path

from harness.errors import InputError

MAX_BYTES = 100_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """A file's bytes, within the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        with path.open("rb") as stream:
            too_long = os.fstat(stream.fileno()).st_size > MAX_BYTES
            data = b"" if too_long else stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if too_long or len(data) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of 100 MB; split it or thin it out")
    return data


def read_text(path: Path) -> str:
    """A file's text, whatever its encoding and line ends."""
    return decode(read_bytes(path), path)


def decode(data: bytes, place: object) -> str:
    """By the byte-order mark; else UTF-16 if every other byte is 0, UTF-8, or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[0:400:2], data[1:400:2]
    if encoding == "utf-8" and abs(even.count(0) - odd.count(0)) * 2 > len(even):
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search("[\0-\x08]", text):
        raise InputError(f"{place}: this is not a text file; save it as plain text, in UTF-8")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return plain_signs(text)


def plain_signs(text: str) -> str:
    """With a typesetter's spaces and minus signs as the plain ones."""
    return re.sub("[\xa0\u2007\u2009\u202f]", " ", text).replace("\u2212", "-")


def relative(path: Path, start: Path) -> str:
    """A path as seen from a folder, with forward slashes. On another drive it is given whole."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:
        return Path(os.path.abspath(path)).as_posix()


def refuse_overwriting(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Stop before an output lands on an input, or on another output."""
    sources = [path for path in inputs if path and os.path.exists(path)]
    targets: set[str] = set()
    for path in filter(None, outputs):
        if os.path.exists(path) and any(path.samefile(source) for source in sources):
            raise InputError(f"{path}: this is an input, and is never overwritten; name another")
        if os.path.realpath(path) in targets:
            raise InputError(f"{path}: two outputs have this name; give each its own")
        targets.add(os.path.realpath(path))


def refuse_existing(path: Path | None) -> None:
    """Stop before a new description lands on any file."""
    if path and os.path.lexists(path):
        raise InputError(f"{path}: it exists, and is never overwritten; name a new file")


def write_atomically(path: Path, pieces: Iterable[str | bytes]) -> None:
    """Write a file whole or not at all. Text goes out as UTF-8."""
    data = (piece.encode(errors="replace") if isinstance(piece, str) else piece for piece in pieces)
    try:
        if path.exists() and not path.is_file():  # A device or a pipe must not be replaced.
            with path.open("wb") as stream:
                stream.writelines(data)
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".zobel-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as stream:
                stream.writelines(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); name another") from None
