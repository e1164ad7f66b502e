"""The state of a DSEM market, as the record arrays that its kernels work on."""

import math
from typing import NamedTuple

from market_core.base.arrays import Array, record

BUY, SELL = 0, 1
"""The two sides of a trade. The side opposite to `side` is `1 - side`."""
EVIDENCE_LIMIT = math.log((1 - 1e-12) / 1e-12)
"""Evidence is held within this size, so that no agent wants exactly all cash or all stock."""
ROUND_OFF = 1e-12
"""A limit missed by less than this, relatively, is met."""


AGENT = record(
    cash="f8",
    shares="f8",
    evidence="f8",  # in favour of the stock; the indexed engine keeps it as at its anchor price
    price_response="f8",
    news_response="f8",
    friction="f8",
    purchase_price="f8",  # the average paid for the shares held
)
"""One trader."""
STATE = record(
    day="i8",
    clock="f8",  # the fraction of today that has passed
    price="f8",
    log_price="f8",
    call_weight="f8",  # the sum of 1/(1+f) over the agents; τ is four times its mean
    news_interval="f8",
    news_origin="i8",  # the day on which the present interval came into force
    news_count="i8",  # items of news since then
    adaptive="?",
    todays_news="f8",
    todays_volume="f8",
    todays_calls="i8",
    calls="i8",
    trades="i8",
    fills="i8",
    transfers="i8",
)
"""The market's own figures."""
BEHAVIOUR_SETTINGS = record(
    herding="f8",
    rethinking="f8",
    adaptive_step="f8",
    auctions="i8",
    auctions_today="i8",
    days_herded="i8",  # the first day on which the agents have not yet herded
    fear="f8",
    fear_memory="f8",
    recent_high="f8",  # the price below which the crowd is afraid
    days_faded="i8",  # the first day on which the recent high has not yet faded
)
"""The rules that go beyond the thesis, and how far each has got."""
STEP = record(
    until_day="i8",
    calls_left="i8",
    effort_left="i8",  # about 10 ns each: it bounds a step's time however wild the market is
    wants_tape="?",
    days="i8",  # rows written so far, here and below
    trades="i8",
    orders="i8",
)
"""Where the present step must stop, and how much it has written."""
DAY = record(day="i8", price="f8", volume="f8", news="f8", crowd="f8", fear="f8")
"""One closed day. The last two fields are for the live view, and NaN where they never change:
`crowd` is the mean price response, and `fear` the factor by which fear magnifies news."""
ORDER = record(time="f8", price="f8", volume="f8", caller="i4", fills="i4", side="i1")
"""One call or auction, and how many agents it filled."""
TRANSFER = record(time="f8", price="f8", shares="f8", agent="i4", called="?")
"""One agent's part in a trade."""
QUEUED = record(agent="i8", shares="f8", wait="f8")
"""An agent that waits to reply to a call."""
REPLY = record(agent="i8", shares="f8", evidence="f8")
"""An agent whose reply was filled."""
DISTRIBUTION = record(is_range="?", count="i8", values="(1000,)f8")
"""The list or the range from which agents draw a parameter."""


class MarketArrays(NamedTuple):
    """All the arrays that DSEM's engines share. `state`, `behaviour` and `step` have one row."""

    agents: Array
    state: Array
    behaviour: Array
    step: Array
    queue: Array
    replies: Array
    distributions: Array
    """What agents draw from: price response, news response and friction."""
    responses: Array
    """Where `choose_price_responses` leaves today's price responses."""
    days: Array
    trades: Array
    orders: Array
    """A ring buffer of the step's latest calls. Its length is a power of two."""
    transfers: Array
    """A ring buffer of the run's latest changes of holdings."""
