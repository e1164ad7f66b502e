"""The arrays that DSEM's kernels work on."""

import math
from typing import NamedTuple

from market_core.base.arrays import Array, record

BUY, SELL = 0, 1
EVIDENCE_LIMIT = math.log((1 - 1e-12) / 1e-12)
ROUND_OFF = 1e-12
"""A limit missed by less than this, relatively, is met."""


AGENT = record(
    cash="f8",
    shares="f8",
    evidence="f8",  # the fast engine keeps it as it would be at its anchor price
    price_response="f8",
    news_response="f8",
    friction="f8",
    purchase_price="f8",  # the average paid for the shares held
)
STATE = record(
    day="i8",
    clock="f8",  # the fraction of today that has passed
    price="f8",
    log_price="f8",
    call_weight="f8",  # the sum of 1/(1+f) over the agents; τ is four times its mean
    news_interval="f8",
    news_origin="i8",  # the day on which the present interval came into force
    news_count="i8",
    adaptive="?",
    todays_news="f8",
    todays_volume="f8",
    todays_calls="i8",
    calls="i8",
    trades="i8",
    fills="i8",
    transfers="i8",
)
BEHAVIOUR_SETTINGS = record(
    herding="f8",
    rethinking="f8",
    adaptive_step="f8",
    auctions="i8",
    auctions_today="i8",
    days_herded="i8",  # the first day on which the agents have not yet reconsidered
)
STEP = record(
    until_day="i8",
    calls_left="i8",
    effort_left="i8",  # about 10 ns each: it bounds a step's time however wild the market is
    taping="?",
    days="i8",  # rows written so far, here and below
    trades="i8",
    orders="i8",
)
DAY = record(day="i8", price="f8", volume="f8", news="f8", crowd="f8")
"""`crowd` is the mean price response, while it is changing and the tape is wanted."""
ORDER = record(time="f8", price="f8", volume="f8", caller="i4", fills="i4", side="i1")
TRANSFER = record(time="f8", price="f8", shares="f8", agent="i4", called="?")
QUEUED = record(agent="i8", shares="f8", wait="f8")
REPLY = record(agent="i8", shares="f8", evidence="f8")
DISTRIBUTION = record(is_range="?", count="i8", values="(1000,)f8")


class MarketArrays(NamedTuple):
    """The trading floor: what both engines share. `state`, `habits` and `step` have one row."""

    agents: Array
    state: Array
    behaviour: Array
    step: Array
    queue: Array
    replies: Array
    distributions: Array
    """What agents draw from: price response, news response and friction."""
    responses: Array
    """Where `reconsider` leaves today's price responses."""
    days: Array
    trades: Array
    orders: Array
    """A ring of the step's latest calls. A ring's length is a power of two."""
    transfers: Array
    """A ring of the run's latest changes of holdings."""
