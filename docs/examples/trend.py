"""Own the stock while its price is above its mean of the last 50 days."""


def strategy(view):
    if view.day < 50:
        return None
    is_rising = view.prices[-1] > view.prices[-50:].mean()
    if is_rising == (view.shares * view.prices[-1] > view.cash):
        return None  # already on that side
    return 1.0 if is_rising else 0.0
