"""Decode text files in whatever encoding they were saved, and make text safe to print."""

import codecs
import warnings
from collections.abc import Callable

from market_core.base.errors import InputError, InputWarning, quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1254", "cp932", "gb18030", "cp949", "cp950"]
_RARER_CODE_PAGES = ["cp1253", "cp1255", "cp1256", "cp874", "koi8-r", "cp866", "euc-jp"]
"""The detector picks these wrongly too often, so they win only if their text `makes_sense`."""


def decode(
    data: bytes,
    encoding: str | None = None,
    makes_sense: Callable[[str], bool] = lambda text: False,
) -> tuple[str, str]:
    """The text with Unix line ends, and the encoding in which it was read.

    A few words are too little for a detector, so a code page whose text `makes_sense` wins.
    """
    encoding = encoding or _unicode_encoding(data) or _guess_code_page(data, makes_sense)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except ValueError:
        raise InputError(f"It is not valid {encoding} text. Save it as UTF-8.") from None
    if "\0" in text:
        raise InputError("It holds binary data, not text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding.removesuffix("-sig")


def as_utf8(
    data: bytes, encoding: str | None, makes_sense: Callable[[str], bool]
) -> tuple[bytes, str]:
    """Like `decode`, but a large plain file is not copied. Lines may still end in CR LF."""
    has_lone_cr = b"\r" in data and data.count(b"\r") != data.count(b"\r\n")
    needs_cleaning = has_lone_cr or b"\0" in data or data.endswith(b"\x1a")
    if not encoding and not needs_cleaning and data.isascii():
        return data, "utf-8"
    text, encoding = decode(data, encoding, makes_sense)
    return text.encode(errors="replace"), encoding


def is_guessed(encoding: str) -> bool:
    """Whether an encoding that `decode` chose is a guess. Only Unicode shows itself for sure."""
    return not encoding.startswith("utf")


def warn_if_guessed(encoding: str, path: object) -> None:
    """Tell the user that a file which has no option for its encoding was read by a guess."""
    if is_guessed(encoding):
        warnings.warn(
            f"{path} is not UTF-8, so its encoding was guessed to be {encoding}. "
            "If its text looks wrong, save it as UTF-8.",
            InputWarning,
            stacklevel=1,
        )


def _unicode_encoding(data: bytes) -> str | None:
    """Which form of Unicode the data is in, or None if it is in none."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) > len(head) // 4:  # in UTF-16, every other byte of Latin text is zero
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8" if data.isascii() or _is_valid(data, "utf-8") else None


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _guess_code_page(data: bytes, makes_sense: Callable[[str], bool]) -> str:
    """The likeliest of the older, regional encodings."""
    for page in _CODE_PAGES + _RARER_CODE_PAGES:
        if makes_sense(data[:2000].decode(page, "replace")):
            return page
    # Western text has lone accents among ASCII letters; a few of them fool any detector.
    high = [byte > 127 for byte in data[:65536]]
    runs_of_three = any(all(high[start : start + 3]) for start in range(len(high) - 2))
    if not runs_of_three and _is_valid(data, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in data[:1_000_000].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines[:200]), cp_isolation=_CODE_PAGES).best()
    guess = best.encoding if best else "latin-1"
    return "gb18030" if guess != "cp1251" and _is_common_chinese(data) else guess


def _is_common_chinese(data: bytes) -> bool:
    """Whether the data are everyday Chinese in GBK, which the detector often takes for Korean.

    GBK's common characters start with the bytes B0 to D7. Korean's letters end at C8.
    """
    if not _is_valid(data, "gb2312"):
        return False
    text = data[:65536].decode("gb2312", "ignore")
    starts = [char.encode("gb2312")[0] for char in text if "\u4e00" <= char <= "\u9fff"]
    past_korean = sum(start > 0xC8 for start in starts)
    is_common = sum(start <= 0xD7 for start in starts) > 0.9 * len(starts)
    return is_common and past_korean > 0.1 * len(starts)


def printable(text: str) -> str:
    """Replace control characters with spaces, so that text cannot command a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " for char in text)
