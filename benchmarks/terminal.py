"""The real program in a pseudo-terminal of 160x48, watched from outside."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time

import psutil

from benchmarks.measure import COMMAND


class ProgramDied(Exception):
    pass


class Terminal:
    """A running `tui-market watch`, to press keys in and to time."""

    def __init__(self, *arguments: str) -> None:
        self._ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 48, 160, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        self._child = subprocess.Popen(
            [*COMMAND, "watch", "--seed", "1", *arguments],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=environment,
        )
        self._theirs, self._process = theirs, psutil.Process(self._child.pid)
        self._name, self._last_output = " ".join(["watch", *arguments]), b""

    def _read(self) -> bytes:
        if not select.select([self._ours], [], [], 0.002)[0]:
            return b""
        output = os.read(self._ours, 1 << 20)
        self._last_output = (self._last_output + output)[-4000:]
        return output

    def _require_alive(self) -> None:
        """A dead program still has a silent terminal, and a memory of zero."""
        if (status := self._child.poll()) is None:
            return
        while self._read():
            pass
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        screen = self._last_output.decode(errors="replace")
        words = re.sub(r"\x1b\[[0-?]*[ -/]*[@-~]", "", screen)
        raise ProgramDied(f"`{self._name}` {ending}. Its last output:\n{words}")

    def answer_time(self, keys: str, answer: str) -> float:
        """Press keys, and return the seconds until the output matches the pattern `answer`."""
        os.write(self._ours, keys.encode())
        start, seen = time.perf_counter(), b""
        while not re.search(answer.encode(), seen):
            self._require_alive()
            seen = seen[-100:] + self._read()
            if time.perf_counter() - start > 60:
                raise TimeoutError(f"the screen never showed {answer}")
        return time.perf_counter() - start

    def watch(self, duration: float) -> tuple[list[tuple[float, int]], float]:
        """When each new day appeared in the status line, and the CPU seconds used meanwhile."""
        days: dict[int, float] = {}
        start, cpu = time.perf_counter(), self._cpu_seconds()
        while (now := time.perf_counter()) - start < duration:
            # The cursor names a day too, but in reverse video.
            for day in re.findall(rb"\[1;38[\d;]*mday ([\d,]+)\x1b", self._read()):
                days.setdefault(int(day.replace(b",", b"")), now)
        return [(when, day) for day, when in days.items()], self._cpu_seconds() - cpu

    def _cpu_seconds(self) -> float:
        self._require_alive()
        return sum(self._process.cpu_times()[:2])

    def megabytes(self) -> float:
        self._require_alive()
        return self._process.memory_info().rss / 2**20

    def quit_time(self) -> float:
        os.write(self._ours, b"q")
        start = time.perf_counter()
        while self._child.poll() is None:
            self._read()
        os.close(self._ours)
        os.close(self._theirs)
        return time.perf_counter() - start
