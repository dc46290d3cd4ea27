"""Text files, however they were saved."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_JAPANESE_WORD = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]{2,}|[\uff66-\uff9f]{3,}")


def encoding_of(data: bytes) -> str:
    """One that keeps a byte-order mark as the text's first character.

    Only names and comments hang on the guess between the two code pages.
    """
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for start, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if data[start:400:2].count(0) > len(data[:400]) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp932", "replace")
        foreign = len(text) - len(text.encode("ascii", "ignore"))
        japanese = sum(map(len, _JAPANESE_WORD.findall(text)))
        return "cp932" if "\ufffd" not in text and japanese > foreign / 2 else "cp1252"
    return "utf-8"


def text_of(data: bytes) -> str:
    """With plain line ends, and no byte-order mark."""
    text = data.decode(encoding_of(data), "replace").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def decoded(data: bytes) -> str:
    """With plain spaces too, for a file whose figures they part."""
    return text_of(data).replace("\xa0", " ")
