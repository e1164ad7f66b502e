"""Find fonts for scripts that matplotlib's own font lacks, such as Chinese and Japanese."""

from collections.abc import Iterator
from contextlib import suppress

from matplotlib import font_manager


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The families that draw this text between them, and the characters that none can."""
    families: list[str] = []
    lacking = {char for char in text if not char.isascii()}
    for path in _font_files():
        with suppress(OSError, RuntimeError, ValueError):  # not every file is a usable font
            font = font_manager.get_font(path)
            drawn = {char for char in lacking if font.get_char_index(ord(char))}
            is_placeholder = "lastresort" in font.family_name.replace(" ", "").lower()
            if not families or (drawn and font.scalable and not is_placeholder):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                lacking -= drawn
        if not lacking:
            break
    return families, lacking


def _font_files() -> Iterator[str]:
    """Yield matplotlib's default font, then the system's.

    The system is searched afresh, since matplotlib's list misses fonts installed after it was made.
    """
    yield font_manager.findfont(font_manager.FontProperties())
    yield from sorted(font_manager.findSystemFonts(), key=_plain_sans_first)


def _plain_sans_first(path: str) -> tuple[bool, bool, str]:
    """A sort key that puts sans-serif fonts of regular weight first."""
    name = path.lower()
    return (
        "sans" not in name,
        any(word in name for word in ("bold", "black", "light", "thin")),
        name,
    )
