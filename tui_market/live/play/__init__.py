"""A round to play: the user goes in and out of one stock, and tries to beat holding it.

`dealing.py` makes a `Round` (`round.py`) on an exchange (`exchanges.py`), and `score_card.py` puts
its result into words. None of those four knows Textual. The other files are the screen.
"""
