"""Records the README's animation in Chromium: a drag on Explore, a fit, and a decision. `make animation` runs it."""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests" / "support"))
from driver import Visitor, chromium, server  # noqa: E402

MOST_BYTES = 2_000_000
ARROW = np.array([(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)])


class Recording:
    def __init__(self, visitor):
        self.visitor, self.pointer = visitor, np.array([330.0, 650.0])
        self.frames, self.milliseconds = [], []

    def hold(self, seconds):
        frame = Image.open(io.BytesIO(self.visitor.page.screenshot())).convert("RGB")
        ImageDraw.Draw(frame).polygon(
            (self.pointer + ARROW).ravel().tolist(), "black", "white"
        )  # screenshots have none
        self.frames.append(frame)
        self.milliseconds.append(round(1000 * seconds))

    def glide(self, target, share=0.5, steps=8):
        box, start = target.bounding_box(), self.pointer
        end = np.array([box["x"] + share * box["width"], box["y"] + box["height"] / 2])
        for done in (1 - np.cos(np.linspace(0, np.pi, steps + 1)[1:])) / 2:
            self.pointer = start + done * (end - start)
            self.visitor.page.mouse.move(*self.pointer.tolist())
            self.hold(0.06)

    def click(self, target, seconds):
        self.glide(target)
        target.click()
        self.visitor.settle().settle()
        self.hold(seconds)

    def drag(self, slider, *shares):
        self.glide(slider, slider.evaluate("slider => slider.value / slider.max"))
        self.visitor.settle().page.mouse.down()
        for share in shares:
            self.glide(slider, share, steps=14)
            self.hold(0.5)
        self.visitor.page.mouse.up()
        self.visitor.settle()

    def save(self, path):
        """One palette for all frames, so that each stores only what has changed."""
        some = np.vstack([np.asarray(frame) for frame in self.frames[::8] + self.frames[-1:]])
        palette = Image.fromarray(some).quantize(255, Image.Quantize.FASTOCTREE)
        first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self.frames)
        first.save(path, save_all=True, append_images=others, duration=self.milliseconds, loop=0, optimize=True)
        assert path.stat().st_size < MOST_BYTES


if __name__ == "__main__":
    with chromium() as browser, server() as (address, _):
        film = Recording(Visitor(browser, address).open("/"))
        page = film.visitor.page
        film.hold(1)
        film.drag(page.get_by_role("slider", name="α early shape"), 0.72, 0.3)
        film.click(page.get_by_test_id("stTopNavLink").filter(has_text="Fit").first, 0.8)
        film.click(page.get_by_role("button", name="Fit", exact=True), 3)
        film.click(page.get_by_test_id("stTopNavLink").filter(has_text="Decide").first, 0.8)
        film.click(page.get_by_role("tab", name="Replacement"), 1.5)
        film.drag(page.get_by_role("slider", name="Whole cost of a failure"), 0.12, 0.5)
        film.hold(2)
        film.save(HERE / "bathtub.gif")
