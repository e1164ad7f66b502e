"""A file lock that allows one writer at a time on any disk, and ends if its holder is killed."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from market_core.base.errors import InputError


@contextmanager
def locked(path: Path) -> Iterator[bool]:
    """Hold this file against other writers. Yields whether its disk has locks of its own."""
    if sys.platform == "win32":
        from filelock import FileLock, Timeout

        try:
            held = FileLock(path, timeout=0).acquire()
        except Timeout:
            raise _in_use_error(path) from None
        with held:
            yield True
    else:
        import fcntl

        with path.open("ab") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise _in_use_error(path) from None
            except OSError:  # many network and cluster disks have no flock
                pass
            else:
                try:
                    yield True
                finally:
                    fcntl.flock(file, fcntl.LOCK_UN)  # a forked child may share the file
                return
        with _locked_by_process_id(path):
            yield False


@contextmanager
def _locked_by_process_id(path: Path) -> Iterator[None]:
    """A lock for disks without flock.

    Each writer adds its process id and host to the file. The first that is alive holds the lock.
    """
    own = f"{os.getpid()} {socket.gethostname()}"
    holder = _first_living_writer(path)
    if not holder:
        with path.open("a", encoding="utf-8") as file:
            file.write(f"\n{own}\n")
        holder = _first_living_writer(path)
        if holder == own:
            try:
                yield
            finally:
                os.truncate(path, 0)
            return
    process, _, host = holder.partition(" ")
    raise InputError(
        f"{_in_use_error(path)} If process {process} on {host} has ended, delete {path}."
    )


def _first_living_writer(path: Path) -> str:
    """Its line in the file, or "" if there is none. A writer on another host counts as alive."""
    for line in path.read_text("utf-8", "replace").splitlines():
        process, _, host = line.partition(" ")
        if process.isdecimal() and (host != socket.gethostname() or _is_alive(int(process))):
            return line
    return ""


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass  # it is another user's
    return True


def _in_use_error(path: Path) -> InputError:
    return InputError(
        f"Another process is writing to {path.parent}. Wait for it, or choose another folder."
    )
