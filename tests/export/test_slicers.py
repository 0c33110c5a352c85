"""3MF as slicers take it. PrusaSlicer is run; the others are held to the rules in their importers."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from tests.made import rectangle, run_tool
from tests.meshes import each, section, sound_mesh, strict_model

INLAID_TURTLES = (Path(__file__).parents[1] / "faults/inlay-in-prusaslicer.yaml").read_text()
PART_LIST = "Metadata/Slic3r_PE_model.config"
BED = {"width": 150, "height": 150, "margin": 0}


def xml_in(path, member="3D/3dmodel.model"):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read(member))


def setting(element, key):
    return element.find(f"metadata[@key='{key}']").get("value")


def build(path):
    """For each item: its object's id, the (n, 3, 3) corners of its triangles, and its (4, 3) transform."""
    model = xml_in(path)
    for item in model.findall(".//{*}item"):
        mesh = model.find(f".//{{*}}object[@id='{item.get('objectid')}']")
        vertices = np.array([[float(vertex.get(axis)) for axis in "xyz"] for vertex in mesh.findall(".//{*}vertex")])
        triangles = [[int(face.get(f"v{n}")) for n in "123"] for face in mesh.findall(".//{*}triangle")]
        yield item.get("objectid"), vertices[triangles], np.array(item.get("transform").split(), float).reshape(4, 3)


def test_prusaslicer_takes_an_inlaid_tile_as_one_object_of_two_parts(make, tmp_path):
    plate, saved = make(INLAID_TURTLES).folder / "plates/default-01.3mf", tmp_path / "saved.3mf"
    run_tool("prusa-slicer", "--export-3mf", "--dont-arrange", "-o", saved, plate)
    objects, items = xml_in(saved, PART_LIST), list(build(saved))
    assert len(objects) == len(items) == 3
    for number, corners, matrix in items:
        placed, parts, middles = corners @ matrix[:3] + matrix[3], [], []
        for part in objects.findall(f"object[@id='{number}']/volume"):
            own = placed[int(part.get("firstid")) : int(part.get("lastid")) + 1].reshape(-1, 3)
            middles.append(own.mean(axis=0))
            parts.append((setting(part, "name"), setting(part, "extruder"), *np.sort(own[:, 2])[[0, -1]].round(2)))
        assert parts == [("turtle-body", "1", 0, 3), ("turtle-inlay", "2", 2.4, 3)]
        assert middles[0] == pytest.approx(middles[1], abs=5)


def extrusions(gcode):
    """Rows of tool, height, x and y, for the end of each move that lays filament down."""
    tool, at, rows = 0, {}, []
    for line in gcode.splitlines():
        if re.fullmatch(r"T\d", line):
            tool = int(line[1])
        elif line.startswith("G1 "):
            words = {word[0]: float(word[1:]) for word in line.partition(";")[0].split()[1:]}
            at |= words
            if "E" in words and "X" in words:
                rows.append((tool, at["Z"], at["X"], at["Y"]))
    return np.array(rows)


def test_the_second_extruder_prints_every_inlay_and_nothing_else(make, tmp_path):
    made = make(INLAID_TURTLES.replace("[3mf]", "[3mf, stl]"))
    printer = ["--nozzle-diameter", "0.4,0.4", "--bed-shape", "0x0,250x0,250x210,0x210", "--skirts", "0"]
    layers = ["--layer-height", "0.2", "--first-layer-height", "0.2"]
    gcode, plate = tmp_path / "plate.gcode", made.folder / "plates/default-01.3mf"
    run_tool("prusa-slicer", "--export-gcode", "--dont-arrange", *printer, *layers, "-o", gcode, plate)
    moves = extrusions(gcode.read_text())
    first, second = moves[moves[:, 0] == 0], moves[moves[:, 0] == 1]
    assert set(first[:, 1]) == {round(0.2 * layer, 1) for layer in range(1, 16)}
    assert set(second[:, 1]) == {2.6, 2.8, 3}
    inlays = section(sound_mesh(made.folder / "plates/default-01-inlay.stl"), 2.7)
    tiles = shapely.get_parts(section(sound_mesh(made.folder / "plates/default-01.stl"), 1))
    laid = shapely.multipoints(second[:, 2:])
    assert inlays.buffer(0.05).covers(laid)
    assert shapely.intersects(tiles, laid).tolist() == [True] * 3
    assert not inlays.buffer(-0.05).intersects(shapely.multipoints(first[first[:, 1] > 2.5, 2:]))


def test_colors_and_parts_are_where_orcaslicer_and_bambu_studio_look(make):
    keys = {"materials": {"<red>": {"color": "red"}}, "decoration": ["kites"], "exports": ["3mf", "stl"]}
    made = make(**keys, print={"relief": {"style": "inlay", "color": "#0000ff"}})
    path = made.folder / "3mf/hat.3mf"
    model = strict_model(path)
    (mesh,) = each(model.GetMeshObjects(), "GetCurrentMeshObject")
    colors = []
    for face in mesh.GetAllTriangleProperties():
        group = model.GetColorGroupByID(face.ResourceID)
        color = group.GetColor(face.PropertyIDs[0])
        assert group.GetCount() == 1
        colors.append((color.Red, color.Green, color.Blue, color.Alpha))
    body, inlay = (len(sound_mesh(made.folder / f"stl/{name}.stl").faces) for name in ("hat", "hat-inlay"))
    assert colors == [(255, 0, 0, 255)] * body + [(0, 0, 255, 255)] * inlay
    assert mesh.IsManifoldAndOriented()
    assert "PrusaSlicer" in xml_in(path).find("{*}metadata[@name='Application']").text

    # Without parts, the importer that reads colors must take the file. It knows the tag by its prefix.
    with zipfile.ZipFile(make(**keys).folder / "3mf/hat.3mf") as archive:
        text = archive.read("3D/3dmodel.model").decode()
    group = re.search(r'<object [^>]*pid="(\d+)"', text)[1]
    assert f'<m:colorgroup id="{group}"><m:color color="#FF0000FF"/>' in text
    assert "PrusaSlicer" not in text


@pytest.mark.parametrize(
    "keys",
    [
        {"region": rectangle(70, 60, boundary="clip"), "print": {"relief": "inlay", "bed": BED}},
        {"frame": 5, "print": {"relief": "ridge", "bed": BED}},
        {"print": {"relief": "inlay", "panel": True, "bed": BED}},
    ],
)
def test_meshes_are_centered_and_builds_lie_in_the_positive_octant(make, keys):
    made = make(**keys, decoration=["kites"], exports=["3mf", "stl"])
    assert made.files("plates/*.3mf")
    for path in made.files("*/*.3mf"):
        strict_model(path)
        placed = []
        for _, corners, matrix in build(path):
            assert (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1)))[:2] == pytest.approx([0, 0], abs=1e-5)
            placed.append((corners @ matrix[:3] + matrix[3]).reshape(-1, 3))
        assert np.concatenate(placed).min() >= 0
        if path.parent.name == "plates":
            in_stl = np.concatenate([sound_mesh(stl).vertices for stl in made.files(f"plates/{path.stem}*.stl")])
            one, other = (shapely.multipoints(points[:, :2]) for points in (np.concatenate(placed), in_stl))
            assert shapely.STRtree(other.geoms).query_nearest(one.geoms, return_distance=True)[1].max() < 1e-3


@pytest.mark.parametrize(("style", "relief"), [("cavity", "groove"), ("master", "ridge")])
def test_tools_pass_admesh_and_slice_with_no_supports(make, tmp_path, style, relief):
    options = {"thickness": 4, "relief": relief, "cutter": {"height": 10}, "mold": {"style": style, "cover": 4}}
    options["bed"] = {"width": 200, "height": 200}
    made = make(scale=6, region=None, quantities={"hat": 1}, decoration=["kites"], print=options, exports=["stl"])
    for tool in ("cutter", "pusher", "mold"):
        report = run_tool("admesh", made.folder / f"stl/hat-{tool}.stl")
        assert re.search(r"Number of parts +: +1 ", report)
        faults = "Total disconnected facets|Degenerate facets|Edges fixed|Facets reversed|Backwards edges|Normals fixed"
        assert re.findall(rf"(?:{faults}) +: +(\d+)", report) == ["0"] * 6

    # Supports are allowed, even under bridges, so the slicer shows that it finds nothing to support.
    gcode, plate = tmp_path / "tools.gcode", made.folder / "plates/tools-01.3mf"
    supports = ["--support-material", "--support-material-threshold", "45", "--no-dont-support-bridges"]
    layers = ["--layer-height", "0.25", "--first-layer-height", "0.25"]
    run_tool("prusa-slicer", "--export-gcode", "--dont-arrange", *supports, *layers, "-o", gcode, plate)
    kinds = set(re.findall(r"^;TYPE:(.*)", gcode.read_text(), re.M))
    assert "External perimeter" in kinds
    assert not kinds & {"Support material", "Support material interface", "Overhang perimeter"}
    blade = section(sound_mesh(made.folder / "plates/tools-01.stl"), 9.9).buffer(0.1)
    moves = extrusions(gcode.read_text())
    at_the_tip = shapely.multipoints(moves[moves[:, 1] == 10, 2:])
    assert all(each.intersects(at_the_tip) for each in shapely.get_parts(blade))
