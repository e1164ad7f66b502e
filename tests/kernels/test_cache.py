"""Whatever is wrong with numba's cache, a kernel compiles again."""

import errno
import importlib.util
import sys

import pytest
from numba.core import caching

from market_core.kernels.cache import source_digest

SOURCE = (
    "from market_core.kernels.decorators import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
)


@pytest.fixture
def loads_from_cache(tmp_path, monkeypatch):
    """Imports a kernel afresh, and checks its answer."""
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path / "cache"))

    def load():
        spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
        monkeypatch.setitem(
            sys.modules, "doubling", module := importlib.util.module_from_spec(spec)
        )
        spec.loader.exec_module(module)
        assert module.twice(21) == 42
        return bool(module.twice.stats.cache_hits)

    return load


def flipped(data):
    return bytes(byte ^ (place == len(data) // 3) for place, byte in enumerate(data))


@pytest.mark.parametrize(
    ("files", "damage"),
    [("*.nbi", lambda _: b""), ("*.nbi", lambda data: data[:40])]
    + [("*.nbc", each) for each in (lambda _: b"", lambda data: data[:-9], flipped)],
)
def test_a_damaged_cache_is_mended(loads_from_cache, tmp_path, files, damage):
    assert not loads_from_cache()
    (path,) = tmp_path.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert not loads_from_cache()
    assert loads_from_cache()


@pytest.mark.parametrize(
    ("owner", "method"),
    [(caching._CacheLocator, "ensure_cache_path"), (caching.IndexDataCacheFile, "_save_data")],
)
def test_a_read_only_or_full_disk_needs_no_cache(loads_from_cache, monkeypatch, owner, method):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(owner, method, refuse)
    assert not loads_from_cache() and not loads_from_cache()


def test_an_edit_of_an_imported_file_changes_the_caches_name(tmp_path):
    (package := tmp_path / "package" / "inner").mkdir(parents=True)
    (package / "top.py").write_text("from package.inner import (\n    middle,\n)\n")
    (package / "middle.py").write_text("from package.bottom import rule\n")

    def digest_with(name, source):
        (package.parent / name).write_text(source)
        return source_digest.__wrapped__(package / "top.py", "package.inner.top")

    first = digest_with("bottom.py", "rule = 1")
    assert digest_with("unrelated.py", "rule = 2") == first
    assert digest_with("bottom.py", "rule = 2") != first
