"""The files, opened by programs that share no code with the writers."""

import csv
import re
import zipfile
from xml.etree import ElementTree

import ezdxf
import pytest
import shapely
import svgelements

from tests.made import dxf_paths, rectangle, run_tool

BY_LAYER = "SELECT Layer, SUM(ST_Length(geometry)) AS length FROM entities GROUP BY Layer"
FINISHED = {
    "region": rectangle(70, 60, boundary="clip", small_pieces={"min_width": 4}),
    "decoration": ["kites"],
    "print": {"chamfer": 0.4, "bottom_chamfer": 0.2, "relief": "inlay", "bed": {"width": 180, "height": 180}},
    "exports": ["stl", "bom"],
}


@pytest.mark.parametrize(("laser", "unit"), [({}, 1), ({"dxf_version": "R12"}, 1), ({"units": "in"}, 25.4)])
def test_gdal_finds_the_expected_lengths(make, laser, unit):
    made = make(region=rectangle(300, 200), decoration=["kites", "center_lines"], laser=laser, exports=["dxf"])
    text = run_tool("ogrinfo", "-ro", "-q", made.folder / "cut.dxf", "-dialect", "SQLite", "-sql", BY_LAYER)
    lengths = {name: float(value) * unit for name, value in re.findall(r"Layer \S+ = (\w+)\s+length \S+ = (\S+)", text)}
    assert "ERROR" not in text
    assert lengths == pytest.approx(
        {"CUT": 5948.7, "KITES": 94 * 6 * (4 + 5 * 3**0.5), "CENTER_A": 94 * 48 * 3**0.5}, abs=0.05
    )


@pytest.mark.parametrize(
    ("laser", "version", "units"),
    [({}, "AC1015", 4), ({"units": "in"}, "AC1015", 1), ({"dxf_version": "R12"}, "AC1009", None)],
)
def test_the_dxf_is_plain_and_passes_the_audit(make, caplog, laser, version, units):
    made = make(frame=4, decoration=["kites", "ids"], laser=laser, exports=["dxf"])
    assert not caplog.records
    document = ezdxf.readfile(made.folder / "cut.dxf")
    auditor = document.audit()
    assert (auditor.errors, auditor.fixes, document.dxfversion) == ([], [], version)
    assert units is None or document.units == units
    assert {entity.dxftype() for entity in document.modelspace()} == {"LWPOLYLINE" if units else "POLYLINE"}
    assert len({document.layers.get(name).color for name in ("KITES", "LABELS", "CUT", "OUTLINE")}) == 4
    extents = *document.header["$EXTMIN"][:2], *document.header["$EXTMAX"][:2]
    assert extents == pytest.approx(tuple(shapely.total_bounds(made.cuts())))
    handles = [int(entity.dxf.handle, 16) for entity in document.modelspace()]
    assert len(set(handles)) == len(handles)


def test_the_svg_is_the_dxf_at_true_size(make):
    made = make(
        frame=4,
        decoration=["kites"],
        laser={"preset": "ponoko", "colors": {"outline": "#00ff00"}},
        exports=["dxf", "svg"],
    )
    shapes = [
        each
        for each in svgelements.SVG.parse(made.folder / "cut.svg", ppi=96).elements()
        if isinstance(each, svgelements.Path)
    ]
    for shape, (layer, line) in zip(shapes, dxf_paths(made.folder / "cut.dxf"), strict=True):
        points = [(step.end.x * 25.4 / 96 - 0.1, 90.1 - step.end.y * 25.4 / 96) for step in shape]
        assert shapely.LineString(points).equals_exact(line, 1e-3)
        assert shape.fill.value is None
        assert shape.stroke.hexrgb == {"KITES": "#ff0000", "CUT": "#0000ff", "OUTLINE": "#00ff00"}[layer]
        assert shape.stroke_width * 25.4 / 96 <= 0.025
    layers = ElementTree.parse(made.folder / "cut.svg").getroot()
    assert [group.get("{http://www.inkscape.org/namespaces/inkscape}label") for group in layers] == [
        "KITES",
        "CUT",
        "OUTLINE",
    ]
    assert ezdxf.readfile(made.folder / "cut.dxf").layers.get("CUT").color == 5


def test_admesh_finds_nothing_to_repair(make):
    for path in make(**FINISHED).files("stl/*.stl"):
        text = run_tool("admesh", path, errors="replace")
        repairs = re.findall(
            r"(?:disconnected facets|Degenerate facets|fixed|removed|added|reversed|Backwards edges)\s*:\s*(\d+)", text
        )
        assert repairs == ["0"] * 8, text


def test_prusaslicer_finds_the_solids_manifold_and_slices_a_plate(make, tmp_path):
    made = make(**FINISHED)
    files = made.files("stl/*.stl")
    assert re.findall(r"manifold = (\w+)", run_tool("prusa-slicer", "--info", *files)) == ["yes"] * len(files)
    run_tool(
        "prusa-slicer",
        "--export-gcode",
        "--dont-arrange",
        "-o",
        tmp_path / "plate.gcode",
        made.folder / "plates/default-01.3mf",
    )
    used = float(re.search(r"filament used \[cm3\] = ([\d.]+)", (tmp_path / "plate.gcode").read_text())[1])
    assert 0.5 < used / (70 * 60 * 3 / 1000) < 1.1


def test_libreoffice_shows_accents_and_runs_no_formula(make, tmp_path):
    made = make(materials={"érable": {"types": ["H1"]}, "=1+1": {}}, exports=["bom"])
    assert (made.folder / "bom.csv").read_bytes().startswith(b"\xef\xbb\xbf")  # by which Excel knows UTF-8
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    as_utf8 = "--infilter=CSV:44,34,76"  # stands in for the import dialog
    run_tool(
        "soffice", profile, as_utf8, "--headless", "--convert-to", "ods", "--outdir", tmp_path, made.folder / "bom.csv"
    )
    sheet = zipfile.ZipFile(tmp_path / "bom.ods").read("content.xml").decode()
    assert ">érable<" in sheet
    assert "=1+1<" in sheet
    assert "table:formula" not in sheet
    assert next(csv.reader((made.folder / "bom.csv").read_text("utf-8-sig").splitlines()))[0] == "part"
