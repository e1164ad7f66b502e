"""Letting a user's file import the files beside it, apart from all other code.

The file gets an `__import__` of its own, and `sys.path` is left alone. So each load has fresh
copies of its neighbours, and no neighbour can take the place of a module that the product needs.
"""

import builtins
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from market_core.base.errors import InputError

USER_PREFIX = "tui_market_user_"
"""How the name of every module that is made from a user's file begins."""
_WIDE_ENCODINGS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32"} | dict.fromkeys(
    (b"\xff\xfe", b"\xfe\xff"), "utf-16"
)


def source_text(path: Path, source: bytes) -> str | bytes:
    """A Python file in a form that compiles. Python itself reads all but UTF-16 and UTF-32."""
    encoding = next((name for mark, name in _WIDE_ENCODINGS.items() if source.startswith(mark)), "")
    text = source.decode(encoding or "utf-8", errors="replace")
    names_encoding = any("coding" in line for line in text.split("\n", 2)[:2])
    if "\0" not in text and encoding:
        return text
    if "\0" in text or (not names_encoding and _fails_for_encoding(source, text)):
        raise InputError(f"{path} is not text in UTF-8. Save it as UTF-8 in your editor.")
    return source


def _fails_for_encoding(source: bytes, text: str) -> bool:
    """Whether it has bytes that are not UTF-8 where Python minds them, as outside comments."""
    if text.encode() == source:
        return False
    try:
        compile(source, "", "exec")
    except (SyntaxError, ValueError):
        return True
    return False


class Neighbours:
    """The modules that one load of a user's file has imported from its folder."""

    def __init__(self, path: Path) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._path, self._folder = path, path.resolve().parent
        self._root = USER_PREFIX + path.stem.replace(".", "_")
        self._builtins = vars(builtins) | {"__import__": self._import}
        self._is_beside: dict[str, bool] = {}

    def load_main(self, source: bytes) -> ModuleType:
        """Run the file itself."""
        module = self._new_module(self._root, self._path, self._root)
        vars(module)["__neighbours__"] = self.modules
        self.modules[""] = self.modules[self._path.stem] = module
        exec(compile(source_text(self._path, source), self._path, "exec"), vars(module))
        return module

    def _new_module(self, name: str, path: Path, package: str) -> ModuleType:
        module = ModuleType(name)
        vars(module).update(__file__=str(path), __package__=package, __builtins__=self._builtins)
        sys.modules[name] = module  # dataclasses look for it there
        return module

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        if level:
            name = resolve_name("." * level + name, globals["__package__"]).partition(".")[2]
        elif not self._is_neighbour(name.partition(".")[0]):
            return builtins.__import__(name, globals, locals, fromlist)
        module = self._module(name)
        for each in fromlist or ():
            inner = f"{name}.{each}".lstrip(".")
            if not hasattr(module, each) and self._file_of(inner):
                setattr(module, each, self._module(inner))
        return module if fromlist else self.modules[name.partition(".")[0]]

    def _is_neighbour(self, name: str) -> bool:
        """Whether a name means a file in the folder. Python's own and installed modules win."""
        if name not in self._is_beside:
            file = self._file_of(name)
            gives_way = name == self._path.stem or bool(file and file.is_dir())
            self._is_beside[name] = file is not None and not _is_taken(name, gives_way)
        return self._is_beside[name]

    def _file_of(self, name: str) -> Path | None:
        """A package's `__init__.py`, else a module's file, else a plain folder."""
        place = self._folder.joinpath(*name.split("."))
        files = (place / "__init__.py", place.with_name(f"{place.name}.py"))
        return next((each for each in files if each.is_file()), place if place.is_dir() else None)

    def _module(self, name: str) -> ModuleType:
        if name in self.modules:
            return self.modules[name]
        outer, _, last = name.rpartition(".")
        parent = self._module(outer)
        if name in self.modules:  # its package has just imported it
            return self.modules[name]
        if not (file := self._file_of(name)):
            raise ModuleNotFoundError(f"No module named {name!r}")
        full_name = f"{self._root}.{name}"
        package = full_name if file.stem == "__init__" else full_name.rpartition(".")[0]
        module = self.modules[name] = self._new_module(full_name, file, package)
        try:
            if file.is_file():
                exec(compile(source_text(file, file.read_bytes()), file, "exec"), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if outer:
            setattr(parent, last, module)
        return module


def _is_taken(name: str, anywhere: bool) -> bool:
    """Whether Python or an installed package has a module of this name."""
    if name in sys.stdlib_module_names or name in ("market_core", "tui_market"):
        return True
    if anywhere:  # a plain folder, or the importing file itself, gives way to any module
        spec = find_spec(name)
    else:
        spec = PathFinder.find_spec(name, [each for each in sys.path if each.endswith("-packages")])
    return bool(spec and spec.origin)
