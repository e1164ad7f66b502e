"""Output folders: claim one, write files that a crash cannot leave half done, read manifests."""

import json
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from pydantic import BaseModel, ValidationError

from market_core.base.errors import InputError, quoted
from market_core.base.locks import locked
from market_core.base.text import decode, warn_if_guessed

Stored = TypeVar("Stored", bound=BaseModel)

_LOCK_FILE = ".lock"
_UNFINISHED_SUFFIX = ".unfinished"
# Our own hidden files, and what file managers, notebooks and git leave in an empty folder.
_IGNORED_FILES = re.compile(
    r"\.lock.*|.*\.unfinished|\._.*|\.nfs\w+|\.Trash.*|lost\+found|Icon\r|(eh)?thumbs\.db|desktop\.ini"
    r"|\.(DS_Store|localized|directory|fseventsd|Spotlight-V100|ipynb_checkpoints|(git)?keep|gitignore)",
    re.IGNORECASE,
)
_MAX_MANIFEST_BYTES = 20_000_000


@contextmanager
def replacing(path: Path, beside: Path | None = None) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is complete.

    Until then it is a hidden file next to `path`, or next to `beside` if that is given.
    """
    neighbour = beside or path
    unfinished = neighbour.with_name(f".{neighbour.name}{_UNFINISHED_SUFFIX}")
    try:
        with unfinished.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _put_in_place(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


def _put_in_place(unfinished: Path, path: Path) -> None:
    """Rename the file, with retries: Windows refuses while a virus scanner has it open."""
    for pause in (0.01, 0.05, 0.2, 0.5):
        try:
            unfinished.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        unfinished.replace(path)
    except PermissionError as error:
        reason = f"{path.name} is open in another program, or protected"
        raise PermissionError(error.errno, reason, str(path)) from None


def write_json(path: Path, document: Any) -> None:
    with replacing(path) as file:
        file.write(json.dumps(document, indent=2, allow_nan=False).encode() + b"\n")


def read_manifest(path: Path, layout: type[Stored], version: int) -> Stored:
    """Read the JSON file that describes a stored folder, and check its version and layout."""
    try:
        with path.open("rb") as file:
            text, encoding = decode(file.read(_MAX_MANIFEST_BYTES))
        document = json.loads(text)
        warn_if_guessed(encoding, path)
        found = document["format_version"]
        if found == version:
            return layout.model_validate(document)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f"{path} is damaged at {quoted(where)}. Restore it from a copy.") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path} is damaged. Restore it from a copy.") from None
    raise InputError(
        f"{path} has format version {quoted(found)}, and this release reads {version}. "
        "Upgrade tui-market."
    )


def _is_vacant(folder: Path) -> bool:
    """Whether the folder is missing, or holds only files that do not count."""
    if not folder.is_dir():
        return not folder.exists()
    return all(_IGNORED_FILES.fullmatch(each.name) for each in folder.iterdir())


def require_vacant(folder: Path) -> None:
    """Refuse a folder in which our output would mix with other files."""
    if not _is_vacant(folder):
        raise InputError(f"{folder} already holds something else. Choose another folder.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (NotADirectoryError, FileExistsError, FileNotFoundError, PermissionError) as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None


@contextmanager
def claimed(folder: Path) -> Iterator[bool]:
    """Make the folder, and lock it against other processes. Yields whether its disk has locks."""
    make_folder(folder)
    with locked(folder / _LOCK_FILE) as has_locks:
        yield has_locks
