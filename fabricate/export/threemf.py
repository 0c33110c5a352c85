"""Solids as 3MF: each mesh once, then its instances.

Written here because trimesh's 3MF has no colors, differs from run to run, and fails lib3mf's strict mode.
"""

import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fabricate.arrays import turn
from fabricate.export.xml_text import xml_text
from fabricate.solids.body import Body, Solid

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MODEL = "3D/3dmodel.model"
_CONTENT_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    f'<Relationship Target="/{_MODEL}" Id="model" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)


class Copies(NamedTuple):
    name: str
    solid: Solid
    places: Sequence[tuple[float, complex]] = ((0, 0),)  # angle and origin


class Filament(NamedTuple):
    name: str
    color: str
    inlay_color: str


def write_3mf(path: Path, objects: Sequence[Copies], filament: Filament) -> None:
    members = {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _RELATIONSHIPS,
        _MODEL: "\n".join(_model(objects, filament)),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            member = zipfile.ZipInfo(name)  # dated 1980
            member.create_system = 0
            archive.writestr(member, _DECLARATION + text + "\n", zipfile.ZIP_DEFLATED)


def _mesh(number: int, name: str, body: Body, material: int) -> str:
    vertices = '<vertex x="%.9g" y="%.9g" z="%.9g"/>\n' * len(body.vertices) % tuple(body.vertices.ravel().tolist())
    triangles = '<triangle v1="%d" v2="%d" v3="%d"/>\n' * len(body.triangles) % tuple(body.triangles.ravel().tolist())
    return (
        f'<object id="{number}" name="{xml_text(name)}" type="model" pid="1" pindex="{material}"><mesh>\n'
        f"<vertices>\n{vertices}</vertices>\n<triangles>\n{triangles}</triangles>\n</mesh></object>"
    )


def _model(objects: Sequence[Copies], filament: Filament) -> Iterator[str]:
    yield '<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
    yield '<metadata name="Application">fabricate</metadata>\n<resources>\n<basematerials id="1">'
    yield f'<base name="{xml_text(filament.name)}" displaycolor="{filament.color.upper()}"/>'
    if any(each.solid.inlay for each in objects):
        yield f'<base name="inlay" displaycolor="{filament.inlay_color.upper()}"/>'
    yield "</basematerials>"
    number, items = 1, []
    for name, (body, inlay), places in objects:
        number += 1
        yield _mesh(number, f"{name}-body" if inlay else name, body, 0)
        if inlay:
            yield _mesh(number + 1, f"{name}-inlay", inlay, 1)
            parts = f'<components><component objectid="{number}"/><component objectid="{number + 1}"/></components>'
            number += 2
            yield f'<object id="{number}" name="{xml_text(name)}" type="model">{parts}</object>'
        for angle, origin in places:
            x, y = turn(angle), 1j * turn(angle)
            matrix = x.real, x.imag, 0, y.real, y.imag, 0, 0, 0, 1, origin.real, origin.imag, 0
            transform = " ".join(f"{round(entry, 9) + 0.0:.12g}" for entry in matrix)
            items.append(f'<item objectid="{number}" transform="{transform}"/>')
    yield from ("</resources>\n<build>", *items, "</build>\n</model>")
