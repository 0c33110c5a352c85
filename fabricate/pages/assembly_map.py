"""The assembly map: an overview with the totals, then the pieces at a scale at which their ids can be read."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from string import ascii_uppercase
from textwrap import shorten, wrap

import numpy as np
import shapely

from fabricate.arrays import Box, Ints
from fabricate.geometry import lines, segments_of, size_of
from fabricate.job.faults import Fault
from fabricate.laser.drawing import Paths
from fabricate.pages import figures
from fabricate.pages.colors import material_colors, pale
from fabricate.pages.page import INK, LETTER_WIDTH, MUTED, Clipped, Label, Lines, Mark, Page, View, rectangle
from fabricate.pages.paper import MARGIN, Paper, numbered_pages
from fabricate.pages.templates import template_pages
from fabricate.parts.assembly import Assembly
from fabricate.parts.kit import Kit
from fabricate.parts.part import Part
from fabricate.progress import counted
from fabricate.report.summary import summary_lines
from fabricate.report.totals import Totals
from fabricate.report.wording import Ruler

MOST_PIECES = 50_000
_READABLE = 15.0  # mm on paper: the side of a square with one tile's area
_OVERLAP = 9.0  # mm of the neighboring pages that a detail page shows
_SCALES = sorted(step * 10.0**power for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8) for power in range(6))
_ACCENT = "#0050b0"


def require_mappable(assembly: Assembly) -> None:
    if assembly.piece_count > MOST_PIECES:
        cause = f"a map of {assembly.piece_count:,} pieces is over the limit of {MOST_PIECES:,}"
        raise Fault("exports", f"{cause}; remove map, or split the region into several jobs with region.at")


def map_pages(kit: Kit, assembly: Assembly, totals: Totals) -> list[Page]:
    atlas = _Atlas(kit, assembly)
    details = [atlas.detail(cell) for cell in counted("Drawing the map", atlas.cells)]
    templates = template_pages(kit, assembly) if kit.job.map.templates else []
    return numbered_pages([atlas.overview(totals), *details, *templates])


def _letters() -> Iterator[str]:
    return (f"{letter}{lap or ''}" for lap in count() for letter in ascii_uppercase)


@cache
def _round_scales() -> list[float]:
    return sorted({*_SCALES, *(1 / step for step in _SCALES)})


class _Atlas:
    def __init__(self, kit: Kit, assembly: Assembly) -> None:
        self.job, self.assembly, self.extent = kit.job, assembly, figures.extent(assembly)
        colors = [pale(color) for color in material_colors(self.job).values()]
        self.colors = [colors[material] for material in assembly.material]
        self.letters = [letter for letter, _ in zip(_letters(), colors, strict=False)]
        names = [shorten(name, 40, placeholder="...") if " " in name else name[:40] for name in self.job.materials]
        self.legend = [
            (colors[index], f"{self.letters[index]}: {names[index]}") for index in np.unique(assembly.material)
        ]
        self.ruler = Ruler(self.job.shown_units)
        self.title = self.job.name[:50]

        # The fewest pages at a readable scale, and then the largest scale that needs no more.
        readable = [scale for scale in _round_scales() if scale * assembly.row_height >= _READABLE][:6]
        choices = [(Paper.named(self.job.map.paper, wide), scale) for scale in readable for wide in (True, False)]
        self.paper, self.scale = min(
            choices, key=lambda each: (np.size(each[0].cells(self.extent, each[1], _OVERLAP)), -each[1])
        )
        cells = (cell for row in self.paper.cells(self.extent, self.scale, _OVERLAP) for cell in row)
        self.cells = [cell for cell in cells if len(self._labeled_within(cell))]
        self._hatching: dict[Part, Paths] = {}

    def _labeled_within(self, box: Box) -> Ints:
        spots = self.assembly.spots[0]
        return np.flatnonzero(
            (spots.real >= box[0]) & (spots.imag >= box[1]) & (spots.real <= box[2]) & (spots.imag <= box[3])
        )

    def _panel_seams(self, view: View) -> list[Mark]:
        network, panel = self.assembly.network, self.assembly.panel
        joints = network.joints()
        seams = joints.only(panel[joints.face] != panel[joints.across]).segments
        return [Lines(view.paths(Paths.rows(seams)), INK, 0.7)] if len(seams) else []

    def overview(self, totals: Totals) -> Page:
        assembly, paper = self.assembly, Paper.named(self.job.map.paper, False)
        x0, y0, x1, y1 = paper.room
        columns = int((x1 - x0 - 26) / (0.52 * 3.2))
        rows = [
            (name * (index == 0), line)
            for name, text in summary_lines(totals)
            for index, line in enumerate(wrap(text, columns))
        ]
        spacing = min(4.8, 150 / len(rows))
        view = View.fitting(self.extent, (x0 + 9, y0 + spacing * len(rows) + 20, x1, y1))
        marks = figures.dimensions(size_of(assembly.site.region), self.extent, view, self.ruler)
        if assembly.network.count <= figures.MOST_DRAWN:
            marks += figures.pieces(assembly, np.arange(assembly.network.count), self.colors, view)
        marks += [figures.region_edge(assembly, view), *self._panel_seams(view)]
        for number, cell in enumerate(self.cells if len(self.cells) > 1 else [], 2):
            box = view.box(cell)
            size = min(4.0, (box[2] - box[0]) / 4.5)
            marks += [
                Lines(rectangle(box), _ACCENT, 0.35),
                Label(f"p. {number}", complex(box[0] + size / 4, box[3] - size), size, color=_ACCENT),
            ]
        for panel in range(assembly.panel.max() + 1) if assembly.panel.any() else ():
            middle = assembly.spots[0][assembly.panel == panel].mean()
            marks.append(
                Label(
                    f"panel {panel + 1}", view.point(middle), min(4.0, 24 / (assembly.panel.max() + 1) ** 0.5), "middle"
                )
            )
        key, y = figures.legend(self.legend, complex(x0, view.box(self.extent)[1] - 17), x1 - x0, 3.2)
        for index, (name, line) in enumerate(rows):
            at, size = complex(x0, y - 8 - spacing * index), spacing / 1.5
            marks += [Label(name, at, size, color=MUTED), Label(line, at + 26, size)]
        return paper.page(self.title, marks + key)

    def detail(self, cell: Box) -> Page:
        assembly, view, room = self.assembly, self.paper.centered(cell, self.scale), self.paper.room
        shown = View(1 / view.scale, -view.shift / view.scale).box(room)
        faces = figures.faces_near(assembly, shown)
        marks = figures.pieces(assembly, faces, self.colors, view)
        for part, own in assembly.by_part(faces):
            marks += [
                Lines(view.paths(self._hatch(part).moved(assembly.spin[face], assembly.origin[face])), INK, 0.12)
                for face in own
                if part.flipped
            ]
        marks += [figures.region_edge(assembly, view), *self._panel_seams(view)]
        marks += [label for face in self._labeled_within(shown) for label in self._labels(face, view)]
        key, _ = figures.legend(self.legend, complex(MARGIN, room[1] - 11), room[2] - room[0], 3)
        note = (
            "Seen from the face side. Lay the pieces in the order of their numbers. Hatched pieces are flipped tiles."
        )
        ratio = f"{self.scale:g}:1" if self.scale > 1 else f"1:{1 / self.scale:g}"
        x0, y0, x1, y1 = map(self.ruler.rough_number, cell)
        heading = f"{self.title}: x {x0} to {x1}, y {y0} to {y1} {self.ruler.unit}, at {ratio}"
        return self.paper.page(
            heading, [Clipped(room, marks), Label(note, complex(MARGIN, room[1] - 5), 3, color=MUTED), *key]
        )

    def _hatch(self, part: Part) -> Paths:
        """Clear of the label."""
        if part not in self._hatching:
            x0, y0, x1, y1 = part.nominal.bounds
            center, radius = part.widest
            rules = np.arange(x0, x1, 0.9 / self.scale)[:, None] + 1j * np.array([y0, y1])
            area = part.nominal.difference(shapely.Point(center.real, center.imag).buffer(0.8 * radius))
            self._hatching[part] = Paths.rows(segments_of(shapely.intersection(lines(rules), area)))
        return self._hatching[part]

    def _labels(self, face: int, view: View) -> list[Mark]:
        assembly = self.assembly
        part, at, radius = (
            assembly.parts[assembly.part[face]],
            view.point(assembly.spots[0][face]),
            assembly.spots[1][face] * view.scale,
        )
        name = str(assembly.ids[face]) if part.is_piece else part.name
        note = self.letters[assembly.material[face]] + (" " + part.name.replace("edge-", "e")) * bool(part.cut_from)
        size = float(np.clip(min(0.7 * radius, 1.5 * radius / (LETTER_WIDTH * len(name))), 1.8, 6))
        return [
            Label(name, at + 0.05j * size, size, "middle"),
            Label(note, at - 0.7j * size, max(0.62 * size, 1.4), "middle"),
        ]
