"""Text files in whatever encoding an editor or a spreadsheet saved them."""

import codecs
import csv
import io
import re
import stat
from pathlib import Path

from antagon.errors import InputError
from antagon.io.workbook import is_workbook, read_sheets
from antagon.model.numerals import plain
from antagon.model.symbols import SYMBOLS

TABLE = "CSV table"
"""The kind of file for which a workbook will do."""
SHEET_BREAK = "\x01"
"""Parts the sheets of a workbook that is read as text. No text file may hold it."""

# The mark of UTF-32 begins like that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_KINDS = {
    b"\x89HDF": "an HDF5 file, such as a stored run",
    b"PK\x03\x04": "a workbook, a document or an archive",
    b"\xd0\xcf\x11\xe0": "a workbook or a document",
    b"{\\rtf": "rich text",
    b"%PDF": "a PDF",
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"], "a picture"),
}
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # comes along with text copied from a page or a chat
_GREEK = {sign: name for name, sign in SYMBOLS.items() if not sign[0].isascii()}


def read_text(path: Path, kind: str, most_megabytes: int, fix: str) -> str:
    """The file's text, with `\\n` for every line end. `kind` and `fix` go into the message that refuses a file."""
    content = read_content(path, kind, most_megabytes, fix)
    if is_workbook(content):
        return SHEET_BREAK.join(map(_as_csv, read_sheets(content, path).values()))
    return as_text(content, path, kind, fix)


def read_content(path: Path, kind: str, most_megabytes: int, fix: str) -> bytes:
    """The bytes of a file that may be text or, for a `TABLE`, a workbook."""
    most_bytes = most_megabytes << 20
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
            found = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise InputError(f"{path} is not a {kind}: it is {found}. {fix}")
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read the {kind} {path}: {error.strerror}. Check its path.") from None
    for signature, found in _OTHER_KINDS.items():
        if content.startswith(signature) and not (kind == TABLE and is_workbook(content)):
            raise InputError(f"{path} is not a {kind}: it is {found}. {fix}")
    if len(content) > most_bytes:
        raise InputError(f"{path} is too large for a {kind}, which may have {most_megabytes} MB. {fix}")
    return content


def as_text(content: bytes, path: Path, kind: str, fix: str) -> str:
    text = _decoded(content).replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if _CONTROL.search(text):
        raise InputError(f"{path} is not a {kind}: it is binary or damaged. {fix}")
    return _CODE_FENCE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))


def canonical_name(written: str) -> str:
    """A key or a heading as antagon spells it: `--Initial-Radius` is `initial_radius`, and `σ` is `sigma`."""
    name = re.sub(r"[\s_-]+", "_", plain(written).casefold()).strip("_")
    return _GREEK.get(name, name)


def _as_csv(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _decoded(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    if b"\0" in content:
        # In UTF-16 the high byte of every ASCII character is zero.
        little_endian = content[1::2].count(0) > content[::2].count(0)
        text = content.decode("utf-16-le" if little_endian else "utf-16-be", "replace")
        if "\ufffd" not in text and len(re.findall("[ -~]", text)) > len(text) / 4:
            return text
    # A file does not name its code page. Those of Windows agree on ASCII, quotes, dashes and the no-break space, which
    # is all that names and numbers need. Going byte by byte also serves a file that two editors have had.
    return content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
