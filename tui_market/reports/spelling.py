"""Keeping reports readable where output is not Unicode, as in a Windows pipe."""

import codecs
import unicodedata

NEAREST_ASCII = "nearest_ascii"
"""The name of an error handler for `str.encode` and for streams."""

_STAND_INS = dict(zip("│┤├╎─━╌╸–⁻·•▮●◆▲▼▸×→←↑∝✓", "||||------..#***v>x><^~+", strict=True))
_STAND_INS |= {"≤": "<=", "≥": ">=", "∞": "inf", "√": "sqrt ", "½": "1/2", "±": "+/-"}


def spelt_for(encoding: str, text: str) -> str:
    """The text, with ASCII stand-ins for the characters that the encoding lacks."""
    return text.encode(encoding, NEAREST_ASCII).decode(encoding)


def _nearest(char: str) -> str:
    """The ASCII that best stands for a character: "<=" for ≤, "alpha" for α, "e" for é."""
    if char in _STAND_INS:
        return _STAND_INS[char]
    if "▀" <= char <= "⣿":  # blocks, shapes and braille, of which charts are drawn
        return "*"
    bare = unicodedata.normalize("NFKD", char)
    words = unicodedata.name(bare[0], "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"]:
        return words[-1].capitalize() if char.isupper() else words[-1].lower()
    return bare.encode("ascii", "ignore").decode() or "?"


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_nearest, error.object[error.start : error.end])), error.end


codecs.register_error(NEAREST_ASCII, _replace)
