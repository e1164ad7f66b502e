"""The real program, with its thread, in a real pseudo-terminal."""

import os
import select
import subprocess

import pytest

from support import COMMAND, posix_only, wait_until


@posix_only
@pytest.mark.parametrize("quit_key", [b"q", b"\x03"])
def test_runaway_flat_out_answers_keys_and_quitting_restores_the_terminal(quit_key):
    import termios

    ours, theirs = os.openpty()
    before, output = termios.tcgetattr(theirs), bytearray()

    def shows(text):
        while select.select([ours], [], [], 0.01)[0] and text not in output:
            output.extend(os.read(ours, 65536))
        return text in output

    with subprocess.Popen(
        [*COMMAND, "watch", "runaway"], stdin=theirs, stdout=theirs, stderr=theirs
    ) as process:
        try:
            for keys, answer in (
                (b"", b"running"),
                (b"+++++", b"flat out"),
                (b" ", b"paused"),
                (b" ", b"flat out"),
            ):
                output.clear()
                os.write(ours, keys)
                wait_until(lambda answer=answer: shows(answer))
            os.write(ours, quit_key)
            wait_until(lambda: shows(b"\x1b[?1049l"))
            assert process.wait(30) == 0
        finally:
            process.kill()
    assert termios.tcgetattr(theirs) == before
    os.close(ours)
    os.close(theirs)
