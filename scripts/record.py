"""Record the README's animation and screenshot from the real program.

    pip install ".[media]" && python scripts/record.py

It runs the live view in a pseudo-terminal, presses keys, and paints what the terminal shows.
"""

import fcntl
import os
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from functools import cache
from pathlib import Path

import matplotlib
import pyte
from PIL import Image, ImageDraw, ImageFont

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
WIDTH, HEIGHT = 9, 18
FRAME_SECONDS = 0.2
UP, DOWN, ESCAPE = "\x1b[A", "\x1b[B", "\x1b"

# Keys to press, and then how many seconds to watch.
TOUR = [
    ("", 9.0),
    ("b", 2.4),
    ("?", 3.0),
    (ESCAPE, 1.0),
    ("P", 2.0),
    (UP + " ", 3.0),
    (DOWN, 2.0),
    (UP, 2.0),
]


def record(
    columns: int, rows: int, script: list[tuple[str, float]]
) -> list[list[list[pyte.screens.Char]]]:
    """Play a script of keys to the program, and return each frame as rows of cells."""
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
    screen, frames = pyte.Screen(columns, rows), []
    stream = pyte.ByteStream(screen)

    def watch(seconds: float) -> None:
        """It ends in a quiet moment, so that no frame is half drawn."""
        end = time.monotonic() + seconds
        while (ready := select.select([ours], [], [], 0.01)[0]) or time.monotonic() < end:
            if ready:
                stream.feed(os.read(ours, 1 << 20))
            if time.monotonic() > end + 1:
                break

    with tempfile.TemporaryDirectory() as config:
        terminal = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "TUI_MARKET_CONFIG": config}
        inherited = {
            key: value for key, value in os.environ.items() if key not in ("COLUMNS", "LINES")
        }
        command = [sys.executable, "-m", "tui_market", "watch", "--seed", "7"]
        program = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=inherited | terminal
        )
        while "running" not in screen.display[0] and program.poll() is None:
            watch(0.1)
        for keys, seconds in script:
            os.write(ours, keys.encode())
            for _ in range(round(seconds / FRAME_SECONDS)):
                watch(FRAME_SECONDS)
                frames.append([[screen.buffer[y][x] for x in range(columns)] for y in range(rows)])
        program.kill()
    return frames


@cache
def tile(cell: pyte.screens.Char) -> Image.Image:
    """Paint one cell of the terminal."""
    ink, paper = (f"#{colour}" if len(colour) == 6 else "#0e131b" for colour in (cell.fg, cell.bg))
    ink, paper = (paper, ink) if cell.reverse else (ink, paper)
    image = Image.new("RGB", (WIDTH, HEIGHT), paper)
    pen, code = ImageDraw.Draw(image), ord(cell.data[:1] or " ")
    if 0x2800 <= code <= 0x28FF:  # the font has no braille
        for bit, (x, y) in enumerate(
            ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
        ):
            if code >> bit & 1:
                left, top = 1 + 4 * x, round(1 + 4.5 * y)
                pen.rectangle((left, top, left + 2, top + 2), ink)
    elif 0x2581 <= code <= 0x2588:
        pen.rectangle((0, HEIGHT - round((code - 0x2580) * HEIGHT / 8), WIDTH, HEIGHT), ink)
    else:
        is_bold = cell.bold and not 0x2500 <= code <= 0x257F
        font = ImageFont.truetype(FONTS / f"DejaVuSansMono{'-Bold' if is_bold else ''}.ttf", 15)
        pen.text((0, 14), cell.data.replace("⋮", ":"), ink, font, anchor="ls")
    return image


def paint(frame: list[list[pyte.screens.Char]]) -> Image.Image:
    image = Image.new("RGB", (WIDTH * len(frame[0]), HEIGHT * len(frame)))
    for y, row in enumerate(frame):
        for x, cell in enumerate(row):
            image.paste(tile(cell), (x * WIDTH, y * HEIGHT))
    return image


def main() -> None:
    paint(record(160, 48, [("", 30.0), (" ", 0.6)])[-1]).save(
        IMAGES / "live-view.png", optimize=True
    )
    # The first frame is also the still picture, so it waits until the panels have filled.
    pictures = [paint(frame) for frame in record(140, 40, TOUR)[28:]]
    # One palette for all frames lets the file store only what changes.
    samples = pictures[:: len(pictures) // 6]
    sheet = Image.new("RGB", (pictures[0].width, pictures[0].height * len(samples)))
    for index, picture in enumerate(samples):
        sheet.paste(picture, (0, index * picture.height))
    palette = sheet.quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures
    )
    first.save(
        IMAGES / "demo.gif",
        save_all=True,
        append_images=rest,
        duration=1000 * FRAME_SECONDS,
        loop=0,
    )


if __name__ == "__main__":
    main()
