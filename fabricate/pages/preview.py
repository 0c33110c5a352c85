"""Previews of a job and of each of its sheets."""

from math import ceil, sqrt

import numpy as np

from fabricate.arrays import Box, turn
from fabricate.geometry import lower_left, size_of
from fabricate.laser.drawing import Drawing, Paths
from fabricate.laser.layers import CUTTING
from fabricate.laser.sheets import NestedSheet
from fabricate.pages import figures
from fabricate.pages.colors import Legend, face_colors, ink_on, material_colors
from fabricate.pages.page import INK, MUTED, Area, Clipped, Label, Lines, Mark, Page, View, rectangle
from fabricate.parts.assembly import Assembly
from fabricate.parts.kit import Kit
from fabricate.report.wording import Ruler, counted_noun

_WIDTH = 240.0
_LEFT, _RIGHT, _TOP = 16.0, 232.0, -14.0
_TALLEST = 200.0
_IN_DETAIL = 1000  # pieces
_GRAY = "#e4e4e4"


def _view(content: Box, top: float = _TOP, tallest: float = _TALLEST) -> View:
    return View.fitting(content, (_LEFT, top - tallest, _RIGHT, top))


def _page(title: str, marks: list[Mark], bottom: float, entries: Legend) -> Page:
    key, last = figures.legend(entries, complex(_LEFT, bottom - 8), _RIGHT - _LEFT)
    return Page(_WIDTH, 6 - last, [Label(title, complex(_LEFT, -9), 5), *marks, *key])


def job_preview(kit: Kit) -> Page:
    return _assembly_preview(kit, kit.assembly) if kit.assembly else _order_preview(kit)


def _assembly_preview(kit: Kit, assembly: Assembly) -> Page:
    colors, entries = face_colors(kit.job, assembly)
    extent, size = figures.extent(assembly), size_of(assembly.site.region)
    is_small = assembly.network.count <= figures.MOST_DRAWN
    view = _view(extent, tallest=_TALLEST if is_small else _TALLEST / 2)
    marks, bottom = figures.dimensions(size, extent, view, Ruler(kit.job.shown_units)), view.box(extent)[1] - 10
    if is_small:
        marks += figures.pieces(assembly, np.arange(assembly.network.count), colors, view, decorated=True)
        marks.append(figures.region_edge(assembly, view))
    else:
        origins = assembly.origin[: assembly.piece_count]
        middle = origins[np.abs(origins - complex(*size) / 2).argmin()]
        half = assembly.row_height * sqrt(_IN_DETAIL / 8)
        detail = middle.real - 2 * half, middle.imag - half, middle.real + 2 * half, middle.imag + half
        close = _view(detail, bottom - 10)
        marks += [
            figures.region_edge(assembly, view, _GRAY),
            Lines(view.paths(rectangle(detail)), "#d55e00", 0.4),
            Label("The marked part, enlarged", complex(_LEFT, bottom - 7)),
            Clipped(
                close.box(detail), figures.pieces(assembly, figures.faces_near(assembly, detail), colors, close, True)
            ),
        ]
        bottom = close.box(detail)[1]
    return _page(f"{kit.job.name}: {counted_noun(assembly.piece_count, 'piece')}", marks, bottom, entries)


def _order_preview(kit: Kit) -> Page:
    """One of each row of the BOM."""
    colors, lots = material_colors(kit.job), kit.lots
    columns = max(min(len(lots), 4), 2)
    step = (_RIGHT - _LEFT) / columns
    marks: list[Mark] = []
    for index, lot in enumerate(lots):
        row, column = divmod(index, columns)
        x, top, shape, color = (
            _LEFT + column * step,
            _TOP - 8 - row * (step + 4),
            lot.part.finished,
            colors[lot.material],
        )
        view = View.fitting(shape.bounds, (x, top - step + 18, x + step - 18, top))
        marks += [
            Label(f"{lot.total:,} x {lot.part.name}", complex(x, top + 2)),
            Area(view.paths(figures.outline(shape)), color),
        ]
        marks += [Lines(view.paths(Paths.rows(ends)), ink_on(color), 0.1) for ends in lot.part.strokes.values()]
        from_corner = View(view.scale, view.point(lower_left(shape)))
        marks += figures.dimensions(size_of(shape), (0, 0, 0, 0), from_corner, Ruler(kit.job.shown_units))
    entries = [(colors[name], name) for name in dict.fromkeys(lot.material for lot in lots)]
    title = f"{kit.job.name}: {counted_noun(sum(lot.total for lot in lots), 'piece')}"
    return _page(title, marks, _TOP - ceil(len(lots) / columns) * (step + 4) + 4, entries)


def sheet_preview(kit: Kit, sheet: NestedSheet, drawing: Drawing) -> Page:
    color, page = material_colors(kit.job)[sheet.material], drawing.page
    view, ruler = _view(page), Ruler(kit.job.shown_units)
    marks = [Area(view.paths(rectangle(page)), _GRAY), *figures.dimensions(page[2:], page, view, ruler)]
    outlines = {lot: figures.outline(lot.part.finished) for lot in sheet.lots}
    for copy in sheet.copies:
        rings = outlines[copy.lot]
        own = Paths(rings.points.conj(), rings.offsets) if copy.mirrored else rings
        marks.append(Area(view.paths(own.moved(turn(copy.angle), copy.origin)), color, 0.1))
    marks += [
        Lines(view.paths(paths), ink_on(color), 0.1) for layer, paths in drawing.layers.items() if layer not in CUTTING
    ]
    if sheet.offcut_width * view.scale > 8:
        x0, y0, x1, y1 = view.box((page[2] - sheet.offcut_width, 0, *page[2:]))
        marks.append(Lines(Paths.rows(np.array([[complex(x0, y0), complex(x0, y1)]])), MUTED))
        marks.append(
            Label(
                f"offcut, {ruler.rough(sheet.offcut_width)} wide",
                complex(x0 + x1 + 2, y0 + y1) / 2,
                3.5,
                "middle",
                INK,
                90,
            )
        )
    whole = [(color, f"{lot.part.name}: {count}") for lot, count in sheet.lots.items() if not lot.part.cut_from]
    edges = sum(count for lot, count in sheet.lots.items() if lot.part.cut_from)
    title = f"{kit.job.name}: {sheet.material}, sheet {sheet.number}"
    return _page(title, marks, view.box(page)[1] - 10, whole + [(color, f"edge pieces: {edges}")] * bool(edges))
