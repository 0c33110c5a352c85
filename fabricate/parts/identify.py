"""From the faces of a division to parts and their places."""

from dataclasses import replace

import numpy as np
import shapely

from fabricate.arrays import Ints, row_order, turn
from fabricate.dividing.division import Division
from fabricate.dividing.finish import finished_faces, held_apart
from fabricate.geometry import Shape, cleaned, islands, moved, points_of
from fabricate.job.materials import frame_materials
from fabricate.job.model import Job
from fabricate.parts.assembly import Assembly
from fabricate.parts.coloring import piece_materials
from fabricate.parts.congruence import Catalog
from fabricate.parts.decoration import gathered, joined, strokes_within, tile_strokes
from fabricate.parts.part import Kind, Part
from fabricate.placing.site import Site
from fabricate.progress import counted


def numbered_names(stem: str, count: int, always: bool = False) -> list[str]:
    digits = max(len(str(count)), 2)
    return [stem] if count == 1 and not always else [f"{stem}-{number:0{digits}}" for number in range(1, count + 1)]


def identify(job: Job, site: Site, division: Division, whole_parts: list[Part]) -> Assembly:
    cells, network, count = division.cells, division.network, division.piece_count
    # Each face's cells, the largest first.
    by_face = np.lexsort((-cells.area.round(6), division.owner))
    starts = np.searchsorted(division.owner[by_face], np.arange(network.count + 1))
    main_cell = by_face[starts[:-1]]
    tiles = site.tiles.take(cells.tile[main_cell])
    part, angle, origin = site.prototile.pose_hands[tiles.pose], site.pose_angles[tiles.pose], tiles.center.copy()

    # A whole tile with a side on the region's edge loses no gap there, so it is a part of its own.
    differs = cells.on_rim[main_cell] & ((job.gap > 0) | (cells.area[main_cell] < site.tile_area * (1 - 1e-5)))
    odd = np.flatnonzero(differs | (np.diff(starts) > 1) | (np.arange(network.count) >= count))
    nominal = network.outlines(odd)
    finished = held_apart(network, odd, finished_faces(network, odd, nominal, job.gap), job.gap)
    origin[odd], angle[odd] = points_of(shapely.centroid(nominal)), 0

    catalog, frames = Catalog(job.print.mark_flipped), []
    for index in counted("Shaping edge pieces", row_order(origin[odd], site.tile_area**0.5).tolist()):
        face = odd[index]
        outlines = [cleaned(nominal[index]), islands(finished[index])[0]]
        if face < count:
            outlines = [moved(each, to=-origin[face]) for each in outlines]
            own = cells.tile[by_face[starts[face] : starts[face + 1]]]
            number, angle[face] = catalog.add(_edge_part(job, site, own, outlines, origin[face]))
            part[face] = len(whole_parts) + number
        else:
            frames.append((face, outlines))
    edge_names = numbered_names("edge", len(catalog.parts), always=True)
    parts = whole_parts + [replace(each, name=name) for each, name in zip(catalog.parts, edge_names, strict=True)]
    for name, (face, outlines) in zip(numbered_names("frame", len(frames)), frames, strict=True):
        part[face], origin[face] = len(parts), 0
        parts.append(Part(name, Kind.FRAME, *outlines))

    tiles = tiles.take(np.arange(count))
    material = np.full(network.count, list(job.materials).index(frame_materials(job)[0]))
    material[:count] = piece_materials(job, tiles, network)
    has_rim = bool(cells.on_rim.any())
    return Assembly(site, network, parts, part, angle, origin, material, division.panel, tiles, has_rim, division.small)


def _edge_part(job: Job, site: Site, own_tiles: Ints, outlines: list[Shape], origin: complex) -> Part:
    tiles = site.tiles.take(np.array(list(dict.fromkeys(own_tiles.tolist()))))
    hands = site.prototile.pose_hands[tiles.pose]
    placed = [
        {
            layer: segments * turn(angle) + center - origin
            for layer, segments in tile_strokes(site.prototile, site.edge, job.decoration, hand).items()
        }
        for hand, angle, center in zip(hands, site.pose_angles[tiles.pose], tiles.center, strict=True)
    ]
    strokes = {layer: joined(segments) for layer, segments in strokes_within(gathered(placed), outlines[0]).items()}
    cut_from = " + ".join(site.prototile.hand_names[hand] for hand in hands)
    return Part("", Kind.EDGE, outlines[0], outlines[1], strokes, bool(hands[0]), cut_from)
