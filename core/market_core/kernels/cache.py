"""The cache of compiled kernels on disk. Whatever is wrong with it costs only a compilation."""

import hashlib
import pickle
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

_IMPORT = re.compile(rb"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def cache_on_disk(dispatcher: Any, function: Any) -> None:
    """Let a compiled function be stored and loaded, if any folder can be written to."""
    with suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(function)


@cache
def source_digest(file: Path, module: str) -> str:
    """A digest of a module's source, and of all that it imports from its own top-level package.

    numba watches only a kernel's own file, and would run old code after an edit of another.
    """
    root = file.parents[module.count(".")]
    sources: dict[Path, bytes] = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path] = path.read_bytes()
            waiting += _imported_files(sources[path], root)
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()[:10]


def _imported_files(source: bytes, root: Path) -> list[Path]:
    """The files under `root` that a source's `from ... import` lines name."""
    files = []
    for module, names in _IMPORT.findall(source):
        path = root.joinpath(*module.decode().split("."))
        if path.is_dir():
            files += [path / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
        else:
            files.append(path.with_suffix(".py"))
    return [file for file in files if file.is_file()]


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, in files that are named after the kernel's sources."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        digest = source_digest(Path(function.__code__.co_filename), function.__module__)
        name = f"{self._impl.filename_base}.{digest}"
        self._cache_file = _CheckedFiles(self.cache_path, name, digest)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """The cache's files. Each carries its key and a checksum, so damaged machine code never runs.

    Every error counts as a miss, since unpickling damaged bytes can raise nearly anything.
    """

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        super().save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):
            checksum, content = super().load(key)
            if hashlib.sha256(content).digest() == checksum:
                stored_key, data = pickle.loads(content)
                return data if stored_key == key else None
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            index = super()._load_index()
            return {key: name for key, name in index.items() if name.isprintable()}
        return {}
