"""The line that shows how far a long call has come."""

from __future__ import annotations

import sys
from typing import Callable, ClassVar, Literal, Optional

Listener = Callable[[str, int, Optional[float]], object]

_DELAY = 1.0
_REFRESH = 0.2


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Display:
    """Shows one call, once it has taken a second, and leaves nothing behind."""

    setting: ClassVar[bool | Literal["auto"] | Listener] = "auto"

    def __init__(self) -> None:
        self._due = _DELAY
        self._width = 0

    def update(self, task: str, items: int, share: float | None, seconds: float) -> None:
        setting = Display.setting
        if callable(setting):
            if task:
                setting(task, items, share)
        elif seconds >= self._due and (_is_watched() if setting == "auto" else setting):
            self._due = seconds + _REFRESH
            bar = "" if share is None else f"[{'=' * int(20 * share):20}] {share:4.0%} "
            self._write(f"{seconds:4.0f}s {bar}{f'{task}: {items}' if task else 'working'}")

    def close(self) -> None:
        if self._width:
            self._write("")
            sys.stderr.write("\r")

    def _write(self, line: str) -> None:
        sys.stderr.write("\r" + line.ljust(self._width))
        sys.stderr.flush()
        self._width = len(line)
