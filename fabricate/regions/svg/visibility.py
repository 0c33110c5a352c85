"""Which shapes can be seen against the page."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from fabricate.arrays import as_xy
from fabricate.regions.sketch import Bounds, Figure, Fill, Omission
from fabricate.regions.svg.colors import NO_PAINT, WHITE, Paint, Rgb, plain_paint
from fabricate.regions.svg.context import Painted
from fabricate.regions.svg.style import Style

_NAMED_VIEW = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}namedview"
_OFF_WHITE = 0.07  # of a channel's range; takes in the pale gray canvases of design programs, such as #f5f5f5
_WHOLE_PAGE = 0.98  # of its area; exporters round a background's size
_HIDING_ALPHA = 0.5  # paint of the page's color that is fainter than this leaves what is under it in view


def visible_figures(
    shapes: list[Painted], root: Element, root_style: Style, page: Bounds | None, omissions: list[Omission]
) -> list[Figure]:
    # Design programs lay a frame's white background over the canvas's, which is then hidden.
    if len(shapes) > 2 and shapes[1].fill.looks_like(WHITE) and all(_is_backdrop(each, page) for each in shapes[:2]):
        omissions.append(Omission("backgrounds", shapes[0].figure.label))
        shapes = shapes[1:]
    page_color = _page_color(shapes, root, root_style, page)
    figures = [_with_fill(shape, page_color) for shape in shapes]
    seen = _seen(figures)
    if not any(seen):
        # With nothing else to read, an outline counts whatever its paint.
        unfilled = [figure for figure in figures if not figure.fill]
        if unfilled and _is_backdrop(shapes[0], page):
            omissions.append(Omission("backgrounds", shapes[0].figure.label))
            shapes = shapes[1:]
        return [_with_fill(shape, page_color=None) for shape in shapes]
    for figure, is_seen in zip(figures, seen, strict=True):
        if is_seen:
            continue
        if figure.fill and _covers(figure, page):
            omissions.append(Omission("backgrounds", figure.label))
        else:
            cure = "if one is an outline or a hole, give it a stroke"
            omissions.append(Omission("invisible shapes", figure.label, cure))
    return [figure for figure, is_seen in zip(figures, seen, strict=True) if is_seen]


def _is_backdrop(shape: Painted, page: Bounds | None) -> bool:
    """An opaque fill of the whole page, with no stroke."""
    return shape.fill.alpha == 1 and not shape.stroke.alpha and _covers(shape.figure, page)


def _page_color(shapes: list[Painted], root: Element, root_style: Style, page: Bounds | None) -> Rgb:
    """White, unless the root has a background, or the lowest fill is a pale one or Inkscape's over the whole page."""
    styled = plain_paint(root_style.get("background-color", root_style.get("background", "none"))) or NO_PAINT
    view = root.find(_NAMED_VIEW)
    in_editor = NO_PAINT if view is None else plain_paint(view.get("pagecolor", "none")) or NO_PAINT

    filled = [shape for shape in shapes if shape.fill.alpha]
    if filled and (lowest := filled[0]).fill.color and _covers(lowest.figure, page):
        is_editors = in_editor.color is not None and lowest.fill.looks_like(in_editor.color)
        if not lowest.stroke.alpha and (is_editors or lowest.fill.looks_like(WHITE, within=_OFF_WHITE)):
            return lowest.fill.color
    return styled.color if styled.color and styled.alpha else WHITE


def _with_fill(shape: Painted, page_color: Rgb | None) -> Figure:
    def blends_in(paint: Paint) -> bool:
        return page_color is not None and paint.looks_like(page_color)

    erases = blends_in(shape.fill)
    if not shape.fill.alpha or (erases and shape.fill.alpha < _HIDING_ALPHA):
        return shape.figure
    fill = Fill(is_even_odd=shape.context.style.keyword("fill-rule") == "evenodd", erases=erases)
    is_stroked = shape.figure.is_stroked and not (erases and blends_in(shape.stroke))
    return replace(shape.figure, fill=fill, is_stroked=is_stroked)


def _seen(figures: list[Figure]) -> list[bool]:
    """A fill of the page's color is seen only where it lies over another color."""
    colored = [index for index, each in enumerate(figures) if each.fill and not each.fill.erases]
    seen = [each.is_stroked or (each.fill is not None and not each.fill.erases) for each in figures]
    doubtful = [index for index, each in enumerate(figures) if each.fill and not seen[index]]
    if colored and doubtful:
        tree = shapely.STRtree([shapely.box(*Bounds.around(figures[index].rough_points)) for index in colored])
        indices = np.array(colored)
        for index in doubtful:
            near = indices[tree.query(shapely.box(*Bounds.around(figures[index].rough_points)))]
            seen[index] = bool((near < index).any())
    return seen


def _covers(figure: Figure, page: Bounds | None) -> bool:
    if page is None or len(figure.curves) > 1 or len(figure.rough_points) < 4:
        return False
    outline = shapely.Polygon(as_xy(figure.rough_points))
    covered = outline.intersection(shapely.box(*page)).area if outline.is_valid else 0
    return covered >= _WHOLE_PAGE * page.width * page.height
