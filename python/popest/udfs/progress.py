"""Telling the user that a long fit is still at work."""

import sys
import time

_QUIET_SECONDS = 5


class Progress:
    """Call it as often as work allows. It prints a line on stderr every few seconds."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._started = self._last = time.monotonic()

    def __call__(self, done: str) -> None:
        now = time.monotonic()
        if now - self._last > _QUIET_SECONDS:
            self._last = now
            line = f"[{now - self._started:.0f} s] {self._method}: {done}"
            print(line, file=sys.stderr, flush=True)
