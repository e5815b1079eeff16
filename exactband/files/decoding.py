"""Bytes to text, with one kind of line end.

Digits and separators are the same bytes in every legacy code page, so a wrong guess among those can
garble a name but cannot change a number.
"""

from __future__ import annotations

import codecs
import re
import unicodedata

from exactband.errors import InputError

_HEAD = 1 << 16
_MARKS = (  # the mark of UTF-32 begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman", "iso8859_2"),
)
_OTHER_FORMATS = {
    b"%PDF-": "a PDF; copy its table into a text file",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV without one",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x93NUMPY": "a NumPy array; load it with numpy.load",
    b"{\\rtf": "rich text; save it as plain text",
}
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")
_LINE_END = re.compile("[\r\x0b\x0c\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\x1a]|\x1b\\[[0-9;]{0,20}m")


def folded(name: str) -> str:
    """A name without its letter case, spacing or way of composing accents."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def to_text(data: bytes, name: str, expected: str | None = None) -> str:
    """Decode `data`. Of the legacy code pages, one in which the word `expected` appears is preferred."""
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name} is not CSV, plain text or .xlsx: it is {kind}")
    text = _decoded(data, expected)
    if len(_BINARY.findall(text[:_HEAD])) > len(text[:_HEAD]) / 50:
        raise InputError(f"{name} is not CSV, plain text or .xlsx: it holds binary data")
    text = _INVISIBLE.sub("", text).replace("\0", " ")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    return _LINE_END.sub("\n", text)


def _decoded(data: bytes, expected: str | None) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):  # UTF-16 without its mark
        return data.decode("utf-16-le" if odd > even else "utf-16-be", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(_code_page(data, expected), "replace")


def _code_page(data: bytes, expected: str | None) -> str:
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(start.start() - 200, 0) if start else 0
    part = data[offset : offset + _HEAD]
    if expected and not expected.isascii():
        for page in ("utf-8", *_CODE_PAGES):
            if folded(expected) in folded(part.decode(page, "replace")):
                return page
    as_utf8 = part.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) >= as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", part):
        return "cp1252"  # lone accents give a detector too little to go on

    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in part.splitlines() if not line.isascii())
    best = from_bytes(lines, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
