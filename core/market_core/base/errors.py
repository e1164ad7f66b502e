"""The errors that users are meant to read, and helpers to word them."""

import difflib
from collections.abc import Iterable


class MarketError(Exception):
    """Something failed, and the message says what to do about it."""


class InputError(MarketError, ValueError):
    """A setting, a file or an argument is wrong."""


class InputWarning(UserWarning):
    """What a user gave can be used, but perhaps not as it was meant."""


def quoted(value: object, width: int = 60) -> str:
    """A user's value for a message: short, with control characters spelt out."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"


def listed(names: Iterable[str], most: int = 16) -> str:
    """Names for a message, with commas between them. A long list is cut short."""
    shown = [name if name.isprintable() and len(name) < 40 else quoted(name, 40) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    by_folded = {each.casefold(): each for each in known}
    nearest = difflib.get_close_matches(str(name)[:100].casefold(), by_folded, n=1)
    if nearest:
        way_out = f"Did you mean {quoted(by_folded[nearest[0]])}?"
    else:
        way_out = f"Choose from: {listed(by_folded.values())}."
    return InputError(f"Unknown {what} {quoted(name)}. {way_out}")


def require_choice(what: str, name: str, known: Iterable[str]) -> None:
    """Raise an InputError unless the name is one of those known."""
    choices = list(known)
    if name not in choices:
        raise unknown(what, name, choices)
