"""Writing so that a crash at any moment leaves whole files, and claiming output folders."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from market_core.base.errors import InputError, quoted
from market_core.base.text import decode

Stored = TypeVar("Stored", bound=BaseModel)

_LOCK = ".lock"
_UNFINISHED = ".unfinished"
_MAX_MANIFEST_BYTES = 20_000_000


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole. Hidden until then."""
    unfinished = path.with_name(f".{path.name}{_UNFINISHED}")
    try:
        with unfinished.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def write_json(path: Path, document: Any) -> None:
    with replacing(path) as file:
        file.write(json.dumps(document, indent=2, allow_nan=False).encode() + b"\n")


def read_manifest(path: Path, layout: type[Stored], version: int) -> Stored:
    try:
        with path.open("rb") as file:
            document = json.loads(decode(file.read(_MAX_MANIFEST_BYTES))[0])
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


def is_vacant(folder: Path) -> bool:
    """Whether writing here would mix with nothing else."""
    if not folder.is_dir():
        return not folder.exists()
    return all(each.name == _LOCK or each.name.endswith(_UNFINISHED) for each in folder.iterdir())


def require_vacant(folder: Path) -> None:
    if not is_vacant(folder):
        raise InputError(f"{folder} already holds something else. Choose another folder.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (NotADirectoryError, FileExistsError, FileNotFoundError, PermissionError) as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Keep other processes out. The system lifts the lock if this one is killed."""
    make_folder(folder)
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another process is writing to {folder}. Wait for it, or choose another folder."
        ) from None
    try:
        yield
    finally:
        lock.release()
