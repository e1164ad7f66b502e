"""The real program, with its thread, in a real pseudo-terminal."""

import contextlib
import os
import select
import signal
import subprocess

import pytest

from support import COMMAND, posix_only, wait_until

pytestmark = posix_only
LEFT_THE_SCREEN = b"\x1b[?1049l"


class Terminal:
    def __init__(self):
        self.ours, self.theirs = os.openpty()
        self.modes = self.now()
        self.process = subprocess.Popen(
            [*COMMAND, "watch", "runaway"],
            stdin=self.theirs,
            stdout=self.theirs,
            stderr=self.theirs,
            process_group=0,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN),
        )

    def now(self):
        import termios

        return termios.tcgetattr(self.theirs)

    def answers(self, keys, text):
        output = bytearray()

        def shows():
            while select.select([self.ours], [], [], 0.01)[0] and text not in output:
                output.extend(os.read(self.ours, 65536))
            return text in output

        os.write(self.ours, keys)
        wait_until(shows)


@pytest.fixture
def terminal():
    terminal = Terminal()
    with terminal.process:
        try:
            terminal.answers(b"", b"running")
            yield terminal
        finally:
            terminal.process.kill()
    for end in (terminal.ours, terminal.theirs):
        with contextlib.suppress(OSError):
            os.close(end)


@pytest.mark.parametrize("quit_key", [b"q", b"\x03"])
def test_runaway_flat_out_answers_keys_and_quitting_restores_the_terminal(terminal, quit_key):
    terminal.answers(b"+++++", b"flat out")
    terminal.answers(b" ", b"paused")
    terminal.answers(b" ", b"flat out")
    terminal.answers(quit_key, LEFT_THE_SCREEN)
    assert terminal.process.wait(30) == 0 and terminal.now() == terminal.modes


def test_being_suspended_and_then_terminated_each_restore_the_terminal(terminal):
    terminal.answers(b"\x1a", LEFT_THE_SCREEN)
    assert os.WIFSTOPPED(os.waitpid(terminal.process.pid, os.WUNTRACED)[1])
    assert terminal.now() == terminal.modes
    terminal.process.send_signal(signal.SIGCONT)
    terminal.answers(b"", b"running")
    terminal.process.terminate()
    terminal.answers(b"", LEFT_THE_SCREEN)
    assert terminal.process.wait(30) == 143 and terminal.now() == terminal.modes


def test_it_ends_with_its_terminal_though_hangups_are_ignored(terminal):
    os.close(terminal.ours)
    assert terminal.process.wait(30) != 0
