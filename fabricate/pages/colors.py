"""The color of each face, and the legend that explains it."""

from colorsys import hls_to_rgb

import numpy as np

from fabricate.arrays import Ints
from fabricate.job.model import Job
from fabricate.parts.assembly import Assembly

# Okabe and Ito's colors, which stay apart for most color-blind readers.
_PALETTE = ("#56b4e9", "#0072b2", "#009e73", "#f0e442", "#e69f00", "#cc79a7", "#d55e00")
_FOR_MATERIALS = tuple(_PALETTE[index] for index in (4, 1, 2, 5, 3, 0, 6))
_FRAME = "#d9d4cc"

Legend = list[tuple[str, str]]  # color, text


def _hex(channels: tuple[float, ...]) -> str:
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def channels(color: str) -> tuple[float, ...]:
    return tuple(byte / 255 for byte in bytes.fromhex(color[1:]))


def pale(color: str) -> str:
    """Light enough for black text."""
    return _hex(tuple(0.6 + 0.4 * channel for channel in channels(color)))


def ink_on(color: str) -> str:
    return "#ffffff" if np.dot(channels(color), (0.3, 0.59, 0.11)) < 0.42 else "#333333"


def material_colors(job: Job) -> dict[str, str]:
    usual = [*_FOR_MATERIALS, *(_hex(hls_to_rgb(0.382 * n % 1, 0.6, 0.5)) for n in range(len(job.materials)))]
    return {name: material.color or usual[index] for index, (name, material) in enumerate(job.materials.items())}


def face_colors(job: Job, assembly: Assembly) -> tuple[list[str], Legend]:
    """By material where the job has several or colors its own, and otherwise by type."""
    has_colors = len(job.materials) > 1 or any(material.color for material in job.materials.values())
    color_by = job.preview.color_by or ("material" if has_colors else "type")
    group: Ints
    if color_by == "material":
        names, colors, group = list(job.materials), list(material_colors(job).values()), assembly.material
    else:
        by_type = color_by == "type"
        prototile = assembly.site.prototile
        if by_type:
            names = [f"{name} (flipped)" if hand else name for name, hand in prototile.family.types.items()]
        else:
            names = [f"orientation {number}" for number in range(prototile.family.orientation_count)]
        colors = [*(_PALETTE if by_type else _FOR_MATERIALS)[: len(names)], _FRAME]
        names.append("frame")
        group = np.full(assembly.network.count, len(names) - 1)
        group[: assembly.piece_count] = assembly.tiles.type if by_type else prototile.orientations(assembly.tiles)
    counts = np.bincount(group, minlength=len(names))
    legend = [(color, f"{name}: {count:,}") for color, name, count in zip(colors, names, counts, strict=True) if count]
    return np.array(colors, dtype=object)[group].tolist(), legend
