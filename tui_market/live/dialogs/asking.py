"""Asking for one value."""

import numpy as np

from market_core.base.errors import InputError
from market_core.runs.playback import Recording
from market_core.scenario.parameters import MAX_DAYS, Parameter
from tui_market.live.dialogs.base import Dialog

_DAY = Parameter("The day", None, "", "whole", 0, MAX_DAYS)
_SIZE = Parameter("The size", None, "", low=0.01, high=1000)


class DayDialog(Dialog[int]):
    """Asks for a day or a date to go to. Its answer is how many days are to have closed."""

    def __init__(self, day: int, recording: Recording | None) -> None:
        self._dates = recording.dates if recording else None
        if self._dates is None:
            super().__init__("Go to", [], "Day", str(day))
        else:
            date = self._dates[min(max(day - 1, 0), len(self._dates) - 1)].astype("datetime64[D]")
            super().__init__("Go to", [], "Date", str(date))

    def answer(self, choice: int, text: str) -> int:
        if self._dates is None:
            return int(_DAY.parse(text.replace(",", "")))
        try:
            date = np.datetime64(text)
        except ValueError:
            date = np.datetime64("NaT", "D")
        if np.isnat(date):
            raise InputError("Type a date such as 1987-10-19, 1987-10 or 1987.")
        return max(int(np.count_nonzero(self._dates.astype(date.dtype) <= date)), 1)


class ShockDialog(Dialog[float]):
    """Asks how large the extra news should be."""

    def __init__(self, size: float) -> None:
        super().__init__(
            "The news on g and b", [], "In standard deviations of a day's", f"{size:g}"
        )

    def answer(self, choice: int, text: str) -> float:
        return float(_SIZE.parse(text))
