"""Finding a model by its name: built in, passed by the running program, or in a plug-in.

A plug-in is a module that holds a `Model`: a file of the user's, or an installed package. A user's
code is run only when a name is not built in.
"""

import importlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary

from market_core.base.commands import run_command
from market_core.base.errors import InputError, unknown
from market_core.base.option_names import option
from market_core.base.user_code import (
    FAILURES,
    blame,
    calls_user_code,
    defines_strategy,
    load_module,
    loading,
)
from market_core.scenario.declaration import Model
from market_core.scenario.presets import config_folder

ENTRY_POINTS = "tui_market.models"
_PLUGIN_FILES = "[!._]*.py"
_BUILT_IN_MODULES = (
    "market_core.models.dsem",
    "market_core.models.csem",
    "market_core.models.basket",
)


class Plugin(NamedTuple):
    """A module, and the models in it or why it could not be loaded."""

    name: str
    path: Path
    models: tuple[Model, ...] = ()
    error: str = ""
    source: bytes | None = None
    """The text of a user's file, to be sent to workers that may not have it."""
    contested: tuple[str, ...] = ()
    """The names of its models that another plug-in declares too."""


_adopted: dict[Path, bytes] = {}
"""The model files that were sent to this worker. They win over its own."""
_passed: dict[str, Model] = {}
"""The last model of each name that the program passed as a `Model`. They win over plug-ins."""
_ever_passed: WeakValueDictionary[int, Model] = WeakValueDictionary()
"""Those and their forerunners, by `id`, for as long as a scenario holds them."""


def models_folder() -> Path:
    return config_folder() / "models"


@cache
def built_in_models() -> dict[str, Model]:
    plugins = [
        _plugin_from_module(name, importlib.import_module(name)) for name in _BUILT_IN_MODULES
    ]
    return {model.name: model for plugin in plugins for model in plugin.models}


def find_model(name: str) -> Model:
    """The model of this name. If there is none, the error points to any plug-in that failed."""
    if name in built_in_models():
        return built_in_models()[name]
    if name in _passed:
        return _passed[name]
    if plugin := plugin_declaring(name):
        return next(model for model in plugin.models if model.name == name)
    found = list(plugins())
    broken = [plugin for plugin in found if plugin.error]
    for plugin in broken:
        if name in plugin.contested or plugin.name.replace("_", "-") == name.replace("_", "-"):
            raise InputError(plugin.error)
    known = [*built_in_models(), *(model.name for plugin in found for model in plugin.models)]
    hint = f"It may be in {broken[0].error}" if broken else f"Your own go in {models_folder()}."
    raise InputError(
        f"{unknown('model', name, [*known, *_passed])} If a script declares it, pass the Model to "
        f"load_scenario first. {hint}"
    )


def register(model: Model) -> None:
    """Let its name stand for this model from now on, in this process."""
    if model.name not in built_in_models():
        _passed[model.name] = _ever_passed[id(model)] = model
    elif model is not built_in_models()[model.name]:
        raise InputError(f"tui-market already has a model called {model.name}. Rename yours.")


def passed_names() -> list[str]:
    return list(_passed)


def was_passed(model: Model) -> bool:
    """Whether it came from the running program, so that no other process can find it by name."""
    return id(model) in _ever_passed


def plugin_declaring(name: str) -> Plugin | None:
    """The plug-in that declares this model, or None if it is built in or unknown."""
    if name in built_in_models():
        return None
    for plugin in plugins():
        if any(model.name == name for model in plugin.models):
            return plugin
    return None


def plugins() -> Iterator[Plugin]:
    """The user's files, then the installed packages. If two declare one name, neither has it."""
    found = list(_load_plugins())
    owners: dict[str, list[Plugin]] = {}
    seen: set[int] = set()
    for place, plugin in enumerate(found):
        # One model that is offered twice, as by two entry points, is no rival of itself.
        models = tuple(model for model in plugin.models if id(model) not in seen)
        seen.update(map(id, models))
        found[place] = plugin._replace(models=models)
        for model in models:
            owners.setdefault(model.name, []).append(found[place])
    for plugin in found:
        if errors := [text for model in plugin.models if (text := _clash(plugin, model, owners))]:
            names = tuple(model.name for model in plugin.models)
            yield plugin._replace(models=(), error=f"{plugin.path}: {errors[0]}", contested=names)
        elif not _is_only_imported(plugin, found):
            yield plugin


def _clash(plugin: Plugin, model: Model, owners: dict[str, list[Plugin]]) -> str:
    """Why a plug-in's model cannot have its name, or nothing if it can."""
    if model.name in built_in_models():
        return f"tui-market already has a model called {model.name}. Rename it."
    claims = owners[model.name]
    if len(claims) == 1 or (claims[0] is plugin and plugin.path in _adopted):
        return ""
    if rivals := [each for each in claims if each is not plugin]:
        return f"{rivals[0].path} also has a model called {model.name}. Rename or remove one."
    return f"it has two models called {model.name}. Rename one."


def _is_only_imported(plugin: Plugin, found: list[Plugin]) -> bool:
    """Whether a file has no model, and is there for a plug-in to import."""
    if plugin.models or plugin.source is None:
        return False
    return any(each is not plugin and _imports(each.source or b"", plugin.path) for each in found)


def _imports(source: bytes, file: Path) -> bool:
    pattern = rf"^\s*(from|import) .*\b{re.escape(file.stem)}\b"
    return bool(re.search(pattern, source.decode(errors="ignore").replace("\0", ""), re.MULTILINE))


def refuse_python_file(name: str) -> None:
    """If a source or a scenario is a Python file, say where it belongs. It is never run."""
    if not name.lower().endswith(".py") or not Path(name).is_file():
        return
    with Path(name).open("rb") as file:
        is_strategy = defines_strategy(file.read(1_000_000))
    if is_strategy:
        raise InputError(
            f"{name} is a strategy. Give it after {option('strategy')}, as in: "
            f"{run_command('index', strategy=name)}"
        )
    raise InputError(
        f"{name} is Python code, and not prices or a scenario. If it is a model, put it in "
        f"{models_folder()}, and give the model's name."
    )


def adopt(path: Path, source: bytes) -> None:
    """Make a worker use a model's file as it was sent by the machine that started the sweep."""
    _adopted.pop(path, None)
    # A worker may be a thread of the user's own process, which must still see later edits.
    if not any(each.source == source and each.models for each in plugins()):
        _adopted[path] = source


def _load_plugins() -> Iterator[Plugin]:
    """Every plug-in: files sent to this worker, newest first, then the user's, then packages."""
    for path, source in reversed(list(_adopted.items())):
        yield _plugin_from_source(path, source)
    for path in sorted(set(models_folder().glob(_PLUGIN_FILES)) - set(_adopted)):
        try:
            yield _plugin_from_source(path, path.read_bytes())
        except OSError as error:
            yield Plugin(path.stem, path, error=f"Cannot read {path}: {error.strerror}.")
    yield from _installed()


def _plugin_from_source(path: Path, source: bytes) -> Plugin:
    """Load a user's file, unless it and the files that it imports are as they were."""
    beside = [each for each in sorted(path.parent.glob("*.py")) if _imports(source, each)]
    return _loaded(path, source, tuple(each.read_bytes() for each in beside if each.is_file()))


@cache
def _loaded(path: Path, source: bytes, _imported: tuple[bytes, ...]) -> Plugin:
    passed = dict(_passed)
    try:
        return _plugin_from_module(path.stem, load_module(path, source))._replace(source=source)
    except InputError as error:
        return Plugin(path.stem, path, error=str(error))
    finally:
        for name in _passed.keys() - passed.keys():  # a file that runs its model gains no rank
            del _passed[name]
        _passed.update(passed)


@cache
@calls_user_code
def _installed() -> list[Plugin]:
    """The plug-ins that installed packages offer as entry points."""
    from importlib.metadata import entry_points

    found = []
    for entry in entry_points(group=ENTRY_POINTS):
        try:
            with loading(entry.value):
                module = importlib.import_module(entry.module)
                found.append(_plugin_from_module(entry.name, module, entry.load()))
        except FAILURES as error:
            where = f"The plug-in {entry.name} ({entry.value})"
            found.append(Plugin(entry.name, Path(entry.module), error=f"{where}: {blame(error)}"))
    return found


def _plugin_from_module(name: str, module: object, named: object = None) -> Plugin:
    """Collect a module's models, or only the `named` one if an entry point names a model."""
    path = Path(getattr(module, "__file__", None) or name)
    candidates = [named] if isinstance(named, Model) else vars(module).values()
    borrowed = _ids_in_other_plugins(module, path.parent)
    own = [each for each in candidates if isinstance(each, Model) and id(each) not in borrowed]
    error = "" if own else f"{path} declares no model. Add: MODEL = Model(name, ...)"
    return Plugin(name, path, tuple({id(each): each for each in own}.values()), error)


def _ids_in_other_plugins(module: object, folder: Path) -> set[int]:
    """What a file may have imported from plug-ins beside it. Their models stay theirs."""
    files = {str(each) for each in folder.resolve().glob(_PLUGIN_FILES)}
    return {
        id(value)
        for neighbour in getattr(module, "__neighbours__", {}).values()
        if neighbour is not module and neighbour.__file__ in files
        for value in vars(neighbour).values()
    }
