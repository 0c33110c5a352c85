import hashlib

import pytest

import fabricate
from tests.made import Made
from tests.meshes import sound_mesh, strict_model
from tests.reference import ROOT

EXAMPLES = sorted((ROOT / "configs").glob("*.yaml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_runs_without_a_warning(path, tmp_path):
    result = fabricate.run(path, tmp_path)
    assert result.warnings == ()
    assert result.totals["pieces"] > 20
    assert all(sound_mesh(file) for file in tmp_path.rglob("*.stl"))
    assert all(strict_model(file).GetBuildItems().Count() for file in tmp_path.rglob("*.3mf"))


# Users' stored jobs must keep their tiling. These were recorded from job format 1, and are never to be updated.
@pytest.mark.parametrize(
    ("keys", "recorded"),
    [
        ("parameters: {seed: 7}", "d091d573ce04"),
        ("parameters: {d0: 0, d1: 0}", "1a324eeabe0e"),
        ("search: 30\nframe: 5", "68d4bbec693b"),
        ("materials: [a, b, c, d, e]\nneighbors_differ: true", "8263f14c7a74"),
        ("region: {boundary: clip}\nsearch: {tries: 8, goal: fewest_small_pieces}", "98290a654b99"),
        ("variant: spectre\nsearch: 12\nmaterials: [a, b, c, d, e]\nneighbors_differ: true", "bfb53b6b0e33"),
    ],
)
def test_a_stored_job_keeps_its_tiling(write_job, tmp_path, keys, recorded):
    write_job("format: 1\nscale: 6\nregion: {shape: circle, diameter: 190}\nexports: [tiles]", file="base.yaml")
    made = Made(fabricate.run(write_job(f"extends: base.yaml\n{keys}"), tmp_path / "out").folder)
    pieces = [
        (row["type"], row["material"], *(round(side) for side in piece.buffer(0.123).bounds))
        for row, piece in zip(made.tiles, made.pieces, strict=True)
    ]
    assert hashlib.sha256(repr(pieces).encode()).hexdigest()[:12] == recorded
