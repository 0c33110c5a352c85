"""The printed form of a frame: the region as a floor with the frame on it, in sections that fit the bed."""

import numpy as np
import shapely

from fabricate.dividing.blocks import blocks, usable
from fabricate.dividing.division import Division, connected_groups
from fabricate.dividing.finish import finished_faces, held_apart
from fabricate.geometry import cleaned, islands
from fabricate.job.model import Job
from fabricate.network import EMPTY
from fabricate.parts.identify import numbered_names
from fabricate.parts.part import Kind, Part


def tray_parts(job: Job, division: Division) -> list[Part]:
    units = division.units
    section = np.zeros(units.count, dtype=np.int64)
    if job.print.bed:
        section = blocks(units.bounds(), usable(job.print.bed), True, "print.bed")
    group = connected_groups(units, section, np.ones(units.count, dtype=bool))
    floors = units.regrouped(group)
    faces = np.arange(floors.count)
    nominal = floors.outlines(faces)
    finished = held_apart(floors, faces, finished_faces(floors, faces, nominal, job.gap), job.gap)

    frames = units.regrouped(np.where(np.arange(units.count) >= division.piece_count, group, EMPTY))
    walled = np.unique(frames.face)
    walls = np.full(len(faces), shapely.Polygon())
    walls[walled] = finished_faces(frames, walled, frames.outlines(walled), job.gap)

    return [
        Part(name, Kind.TRAY, cleaned(nominal[face]), islands(finished[face])[0], walls=walls[face])
        for face, name in enumerate(numbered_names("tray", len(faces)))
    ]
