"""A guide in a browser, used as a person would: by what is on the screen."""

from io import BytesIO

import numpy as np
import shapely
from PIL import Image

ACCENT = (0xC2, 0x18, 0x5B)  # of the light theme


def middle_of(shape):
    return shapely.get_coordinates(shapely.maximum_inscribed_circle(shape))[0]


class Visit:
    def __init__(self, page):
        self.page = page

    def text(self, selector):
        return self.page.text_content(selector)

    @property
    def title(self):
        return self.text("#card-title")

    @property
    def facts(self):
        script = "all => all.map(fact => [...fact.children].map(each => each.textContent))"
        return dict(self.page.eval_on_selector_all("#facts > div", script))

    @property
    def row(self):
        """The cells of the row that is lit."""
        return self.page.locator("#rows [aria-current] td").all_text_contents()

    def view(self, canvas="tiling"):
        """The point at the canvas's middle, and its pixels to a millimeter, once it is drawn."""
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return np.array(self.page.get_attribute(f"#{canvas}-canvas", "data-view").split(), dtype=float)

    def on_screen(self, point, canvas="tiling"):
        x, y, scale = self.view(canvas)
        box = self.page.locator(f"#{canvas}-canvas").bounding_box()
        return (
            box["x"] + box["width"] / 2 + (point[0] - x) * scale,
            box["y"] + box["height"] / 2 - (point[1] - y) * scale,
        )

    def click(self, shape, canvas="tiling"):
        self.page.mouse.click(*self.on_screen(middle_of(shape), canvas))

    def pixels(self, canvas="tiling"):
        self.view(canvas)
        box = self.page.locator(f"#{canvas}-canvas").bounding_box()
        return np.array(Image.open(BytesIO(self.page.screenshot(clip=box, scale="css"))).convert("RGB")).astype(int)

    def points_in(self, color, canvas="tiling"):
        """Where the canvas has a color, in millimeters."""
        pixels = self.pixels(canvas)
        x, y, scale = self.view(canvas)
        rows, columns = np.nonzero(np.abs(pixels - color).sum(axis=2) < 30)
        height, width, _ = pixels.shape
        return shapely.multipoints(np.stack([x + (columns - width / 2) / scale, y - (rows - height / 2) / scale], 1))

    def lit(self, shapes, canvas="tiling"):
        """The indices of the shapes that have the accent's line all round."""
        accent = self.points_in(ACCENT, canvas)
        reach = 5 / self.view(canvas)[2]
        corners = [shapely.points(shapely.get_coordinates(shape)) for shape in shapes]
        return [index for index, own in enumerate(corners) if shapely.dwithin(own, accent, reach).all()]
