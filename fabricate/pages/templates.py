"""Each edge part at its true, finished size, to cut around by hand."""

from textwrap import wrap

import numpy as np

from fabricate.dividing.blocks import fits
from fabricate.geometry import Shape, lower_left, size_of
from fabricate.laser.drawing import Paths
from fabricate.pages import figures
from fabricate.pages.page import INK, LETTER_WIDTH, MUTED, Clipped, Label, Lines, Mark, Page, rectangle
from fabricate.pages.paper import MARGIN, Paper
from fabricate.parts.assembly import Assembly
from fabricate.parts.kit import Kit
from fabricate.parts.part import Kind
from fabricate.report.wording import Ruler

_TEXT = 2.8  # mm
_LINE = 1.3 * _TEXT
_CLEAR = 6.0
_NARROWEST = 42.0
_MOST_IDS = 12
_BARS = {"mm": (100.0, 10), "in": (101.6, 8)}  # the scale bar: its length in mm, and its divisions


def _scale_bar(paper: Paper, ruler: Ruler) -> list[Mark]:
    length, steps = _BARS[ruler.unit]
    start = complex(MARGIN, paper.room[1] - 10)
    ticks = (start + np.linspace(0, length, steps + 1))[:, None] + np.array([0, 2j])
    bar = Paths.rows(np.vstack([ticks, [start, start + length]]))
    return [Lines(bar), Label(f"{ruler.size(length)}. Print at actual size, and measure this.", start + length + 3, 3)]


def template_pages(kit: Kit, assembly: Assembly) -> list[Page]:
    paper = Paper.named(kit.job.map.paper, False)
    bar = _scale_bar(paper, Ruler(kit.job.shown_units))
    left, bottom, right, top = paper.room
    shelved: list[list[Mark]] = []
    spread: list[Page] = []
    x, y, shelf_bottom = right, bottom, bottom
    for part, faces in assembly.by_part(np.arange(assembly.piece_count)):
        if part.kind != Kind.EDGE:
            continue
        ids = sorted(assembly.ids[faces].tolist())
        listed = ", ".join(map(str, ids[:_MOST_IDS])) + f" and {len(ids) - _MOST_IDS} more" * (len(ids) > _MOST_IDS)
        caption = f"{part.name}, from {part.cut_from}: no. {listed}"
        width, height = size_of(part.finished)
        width = max(width, _NARROWEST)
        lines = wrap(caption, int(width / (LETTER_WIDTH * _TEXT)), break_on_hyphens=False)
        needed = height + 2 + _LINE * len(lines)
        if not fits((width, needed), paper.room_size):
            spread += _over_several_pages(paper, part.name, caption, part.finished, bar)
            continue
        if x + width > right:
            x, y = left, shelf_bottom - _CLEAR
        if y - needed < bottom:
            shelved.append([])
            x, y, shelf_bottom = left, top, top
        shelved[-1].append(
            Lines(figures.outline(part.finished).moved(to=complex(x, y - height) - lower_left(part.finished)))
        )
        shelved[-1] += [
            Label(line, complex(x, y - height - 1 - _LINE * row), _TEXT) for row, line in enumerate(lines, 1)
        ]
        x, shelf_bottom = x + width + _CLEAR, min(shelf_bottom, y - needed)
    return [paper.page("Templates at 1:1, face side up", marks + bar) for marks in shelved] + spread


def _over_several_pages(paper: Paper, name: str, caption: str, shape: Shape, bar: list[Mark]) -> list[Page]:
    pages, rows = [], paper.cells(shape.bounds, 1, _CLEAR)[::-1]
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells, 1):
            view = paper.centered(cell, 1)
            marks: list[Mark] = [
                Lines(rectangle(view.box(cell)), MUTED, 0.1),
                Lines(view.paths(figures.outline(shape)), INK),
            ]
            note = Label(f"{caption}. Join the pages at their gray frames.", complex(MARGIN, paper.room[1] - 4), _TEXT)
            heading = f"{name} at 1:1: row {row} of {len(rows)}, column {column} of {len(cells)}"
            pages.append(paper.page(heading, [Clipped(paper.room, marks), note, *bar]))
    return pages
