"""The live view without its thread, so that every key has its whole effect at once."""

import asyncio

from market_core import load_scenario
from market_core.runs.playback import Recording
from tui_market.live.app import MarketApp
from tui_market.live.worker import Worker


class InlineWorker(Worker):
    """It finishes whatever a command began, but lets no time pass."""

    started = False

    def start(self):
        self.started = True
        self._catch_up()

    def send(self, command, needs_market=True):
        super().send(command, needs_market)
        if self.started and not self._stopped:
            self._catch_up()

    def _catch_up(self):
        while not self._commands.empty():
            self._carry_out(*self._commands.get())
        for _ in range(500):
            if self._session.is_loaded and self._session.clock.is_seeking:
                self._work()
        self._publish()


def paused_app(preset="wild", stored=None, braille=True, **settings):
    stored = stored and Recording.of(stored)
    scenario = stored.scenario if stored else load_scenario(preset, **({"seed": 7} | settings))
    return MarketApp(scenario, stored, braille, paused=True, worker_class=InlineWorker)


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


def drive(app, script, size=(160, 48)):
    """Run `script(pilot)` against the app."""

    async def main():
        async with app.run_test(size=size, notifications=True) as pilot:
            await pilot.pause()
            await script(pilot)

    asyncio.run(main())


async def press(pilot, *keys):
    """Returns the text of the screen afterwards."""
    await pilot.press(*keys)
    await pilot.pause()
    await pilot.pause()
    return screen_text(pilot.app)
