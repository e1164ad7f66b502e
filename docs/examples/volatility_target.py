"""Hold less of a stock when it is wild, so that the wealth swings by about 10% a year.

With several assets, each has an equal part of the wealth, and each part has that target.
"""

import numpy as np

TARGET = 0.10 / np.sqrt(252)  # for one day, of the 252 on which markets open in a year
DAYS = 20


def strategy(view):
    if view.day <= DAYS or view.day % 5:  # it trades once a week
        return None
    returns = np.diff(np.log(view.prices[-DAYS - 1 :]), axis=0)
    volatility = returns.std(axis=0)
    hold = TARGET / np.maximum(volatility, TARGET)  # at most 1, as it cannot borrow
    return hold / hold.size
