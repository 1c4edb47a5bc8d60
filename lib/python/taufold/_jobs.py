"""Waits for the library, which works on a thread of its own.

All waiting is done here, in Python. So signals are handled, and the caller's callback runs, on the calling thread,
and the library's threads never touch the interpreter.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _arguments
from ._errors import InputError

if TYPE_CHECKING:
    from ._core import Job

T = TypeVar("T")
Progress = bool | Callable[[str, float | None], object] | None

# In seconds.
POLLING_INTERVAL = 0.05
QUIET_TIME = 0.5  # Work that is done sooner shows no progress.
DRAWING_INTERVAL = 0.2
TIME_TO_STOP = 0.5  # Work that takes longer to notice an interruption is left to end by itself.

BAR_WIDTH = 24


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _ProgressLine:
    """One line that is redrawn in place, and gone at the end."""

    def __init__(self, always: bool) -> None:
        self._always = always
        self._began = time.monotonic()
        self._next = self._began + QUIET_TIME
        self._display: Any = None
        self._width = 0

    def show(self, task: str, fraction: float | None) -> None:
        now = time.monotonic()
        if now < self._next:
            return
        self._next = now + DRAWING_INTERVAL
        bar = ""
        if fraction is not None:
            fraction = min(max(fraction, 0), 1)
            bar = f"[{'#' * int(fraction * BAR_WIDTH):<{BAR_WIDTH}}] {fraction:4.0%}  "
        self._draw(f"{bar}{now - self._began:.0f} s  {task}")

    def clear(self) -> None:
        if self._display is not None or self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        if self._display is not None:
            self._display.update({"text/plain": line}, raw=True)
        elif _in_notebook():
            display = sys.modules["IPython.display"].display
            self._display = display({"text/plain": line}, raw=True, display_id=True)
        elif sys.stderr is not None and (self._always or sys.stderr.isatty()):
            from shutil import get_terminal_size

            line = line[: get_terminal_size().columns - 1]
            print(f"\r{line:<{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self._width = len(line)


def check_progress(progress: object) -> None:
    """Refuse what is no way to show progress."""
    if progress is not None and not isinstance(progress, bool) and not callable(progress):
        raise _arguments.wrong_type("`progress`", "True, False or a function of the task and the fraction", progress)


def finish(job: Job[T], progress: Progress = False, partial: Callable[[T], object] | None = None) -> T:
    """Wait for a job, and return its value. Any exception meanwhile stops it.

    `partial` makes what was finished into the attribute `partial` of a KeyboardInterrupt.
    """
    line = None if progress is False or callable(progress) else _ProgressLine(always=progress is True)
    told: tuple[str, float | None] = ("", None)
    try:
        while True:
            done = job.wait(POLLING_INTERVAL)
            if line and not done:
                line.show(*job.progress())
            elif callable(progress) and (now := job.progress()) != told:
                told = now
                progress(*now)
            if done:
                break
    except BaseException as error:
        job.cancel()
        if job.wait(TIME_TO_STOP) and partial and isinstance(error, KeyboardInterrupt):
            value, mistake = job.take()
            if mistake is None:
                vars(error)["partial"] = partial(value)
        # The traceback keeps the job alive, and a sweep would keep its folder locked.
        job.discard()
        raise
    finally:
        if line:
            line.clear()
    value, mistake = job.take()
    if mistake is not None:
        raise InputError(mistake.removeprefix("error: "))
    return value
