"""The strip at the foot of every page: the progress of long work, the button that stops it, and finished files."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import streamlit as st

from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.words import plain
from bathtub_core.work import TICK, supervised

MOMENT = 0.5  # seconds; shell.css shows the strip after as long
# The visitor asked for the file, so its button is pressed for them: once, however often the browser runs the script.
PRESS = """<script>if (window.bathtubPressed !== {stamp}) (function press(tries) {{
  window.bathtubPressed = {stamp};
  const button = document.querySelector(".st-key-finished-file button");
  button ? button.click() : tries && setTimeout(press, 50, tries - 1);
}})(200)</script>"""


class Stopped(BaseException):
    """No handler of errors may catch it."""


@dataclass
class Halt:
    is_asked: bool = False  # for one run of the page


@dataclass
class FileOrder:
    name: str = ""
    build: Callable[[], bytes] | None = None


def file_button(label: str, name: str, build: Callable[[], bytes], **look: Any) -> None:
    """Streamlit's own would build the file where it cannot show progress or be stopped."""
    if st.button(label, **look):
        replace_state(FileOrder(name, build))


class Watcher:
    def __init__(self, is_halted: bool) -> None:
        self.is_halted, self.began = is_halted, time.monotonic()
        self.shown_at = self.began
        self.strip = st.empty()
        with self.strip.container(key="working", horizontal=True, vertical_alignment="center"):
            self.bar = st.progress(0, "Working")
            st.button("Stop", on_click=replace_state, args=(Halt(True),))

    def show(self, share: float, what: str) -> None:
        """Writing to the page is also how Streamlit ends the run of a visitor who has left or moved on."""
        now = time.monotonic()
        if self.is_halted and now - self.began > MOMENT:
            raise Stopped
        if now - self.shown_at > 0.8 * TICK:
            self.shown_at = now
            self.bar.progress(min(share, 1.0), f"{what} ({now - self.began:.0f} s)")

    def run(self, function: Callable[..., Any], args: tuple[object, ...], kwargs: dict[str, object]) -> Any:
        from bathtub_core.analysis.workers import WORKERS  # brings in NumPy, which a page's frame must not wait for

        if self.is_halted:
            raise Stopped
        return WORKERS.run(function, args, kwargs)


@contextmanager
def watched() -> Iterator[None]:
    watcher = Watcher(state(Halt).is_asked)
    replace_state(Halt())
    replace_state(FileOrder())
    try:
        with supervised(watcher.show, watcher.run):
            yield
            order = state(FileOrder)
            content = order.build() if order.build else None
    except Stopped:
        with watcher.strip.container(key="stopped", horizontal=True, vertical_alignment="center"):
            st.text("Stopped. Your data and choices are as you left them.")
            st.button("Carry on", type="primary")
    except ValueError as error:  # the library's complaints are written for users
        watcher.strip.container(key="stopped").error(plain(str(error)))
    else:
        watcher.strip.empty()
        if content is not None:
            with watcher.strip.container(key="finished", horizontal=True, vertical_alignment="center"):
                st.text(f"{order.name} is ready.")
                st.download_button("Download again", content, order.name, key="finished-file", on_click="ignore")
                st.html(PRESS.format(stamp=watcher.began), unsafe_allow_javascript=True, width="content")
