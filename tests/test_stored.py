"""Jobs as users stored them with job format 1. What each gave is recorded beside it, and is never to be updated."""

import hashlib
import json

import pytest
import shapely

import fabricate
from tests.made import Made
from tests.reference import ROOT

FOLDER = ROOT / "tests/stored"


def what_must_stay(path, out):
    exports = fabricate.run(path, out).files
    bom = Made(out).bom
    record = {
        "files": list(exports),
        "bom_columns": list(bom[0]),
        "parts": [" ".join(row[key] for key in ("part", "material", "quantity", "spares")) for row in bom],
        "areas": [float(row["area_mm2"]) for row in bom],
    }
    if "quantities" not in Made(out).manifest["job"]:
        # Panels depend on the laser's files, so a job that has its own table is not run again.
        made = Made(
            out if "tiles.csv" in exports else fabricate.run(path, out / "again", settings=["exports=tiles"]).folder
        )
        places = shapely.get_coordinates(shapely.centroid(made.pieces)).round(2).tolist()
        keys = "id", "part", "type", "material", "orientation", "panel", "neighbors"
        pieces = [[*(row[key] for key in keys), *place] for row, place in zip(made.tiles, places, strict=True)]
        record |= {"tile_columns": list(made.tiles[0]), "tiling": hashlib.sha256(repr(pieces).encode()).hexdigest()}
    return record


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_stored_job_keeps_its_tiling_parts_quantities_file_names_and_columns(path, tmp_path):
    recorded, now = json.loads(path.with_suffix(".json").read_text()), what_must_stay(path, tmp_path)
    assert now.pop("areas") == pytest.approx(recorded.pop("areas"), abs=0.01)
    assert now == recorded


def test_the_job_in_a_stored_manifest_still_runs(tmp_path):
    manifest = json.loads((FOLDER / "manifests/any-ratio.json").read_text())
    (tmp_path / "job.yaml").write_text(json.dumps(manifest["job"]))
    result = fabricate.run(tmp_path / "job.yaml", tmp_path / "out")
    assert result.files[:-1] == tuple(entry["path"] for entry in manifest["files"])
    assert result.totals.keys() >= manifest["totals"].keys()
    assert result.totals["placement"] == manifest["totals"]["placement"]
