import os
import shutil
import sys

import pytest

from tests.made import command, run_tool
from tests.reference import ROOT

DRAWING = '<svg width="90mm" height="90mm" viewBox="0 0 90 90"><circle r="45"/></svg>'


@pytest.fixture(autouse=True)
def no_flags_of_an_outer_make(monkeypatch):
    monkeypatch.delenv("MAKEFLAGS", raising=False)


def age_all(folder):
    """Outputs newer than inputs, and both in the past, so that no test waits for the clock."""
    for path in folder.rglob("*"):
        os.utime(path, (2e8, 2e8) if "build" in path.parts else (1e8, 1e8))


def test_the_example_makefile_rebuilds_only_what_changed(write_job, tmp_path):
    def rebuilt():
        printed = run_tool("make", "-j2", f"FABRICATE='{sys.executable}' -m fabricate", cwd=tmp_path)
        age_all(tmp_path)
        return [name for name in "abc" if f"{name}.yaml" in printed]

    shutil.copy(ROOT / "configs/Makefile", tmp_path)
    profile, drawing = write_job("exports: [bom]", file="my shop/shop.yaml"), write_job(DRAWING, file="top #1.svg")
    write_job(file="a.yaml", extends="my shop/shop.yaml")
    write_job(file="b.yaml", region={"shape": "file", "path": drawing.name}, exports=["bom"])
    write_job(file="c.yaml", exports=["bom"])
    assert (rebuilt(), rebuilt()) == (["a", "b", "c"], [])
    profile.touch()
    assert rebuilt() == ["a"]
    drawing.touch()
    assert rebuilt() == ["b"]
    write_job(file="a.yaml", exports=["bom"])
    profile.unlink()
    assert (rebuilt(), rebuilt()) == (["a"], [])


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such file names")
@pytest.mark.parametrize("odd", ["a b#c", "$(error x)", "50%", "a:b", "a;b=c", "[x]*?", "é|'\""])
def test_make_reads_any_name_as_a_name(write_job, tmp_path, odd):
    profile = write_job("exports: [bom]", file=f"{odd}.yaml")
    write_job(extends=[profile.name])
    assert command("run", "job.yaml", "--out", f"build/{odd}", "--depfile", "job.d", cwd=tmp_path).returncode == 0
    (tmp_path / "Makefile").write_text("include job.d\n%.json:\n\t@echo remade\n")
    goal = [f"build/{odd}/manifest.json"] * ("%" in odd)  # make takes no such target as its default
    age_all(tmp_path)
    assert "remade" not in run_tool("make", *goal, cwd=tmp_path)
    profile.touch()
    assert "remade" in run_tool("make", *goal, cwd=tmp_path)


def test_a_job_that_cannot_be_read_keeps_its_rule(write_job, tmp_path):
    profile = write_job("exports: [bom]", file="shop.yaml")
    jobs = write_job(extends="shop.yaml").name, write_job(file="b.yaml", exports=["bom"]).name
    command("run", *jobs, "--depfile", "all.d", cwd=tmp_path)
    before = (tmp_path / "all.d").read_text().splitlines()
    profile.write_text("exprots: [bom]")
    assert command("run", *jobs, "--depfile", "all.d", cwd=tmp_path).returncode == 2
    assert sorted((tmp_path / "all.d").read_text().splitlines()) == sorted(before)
    assert "outputs/job/manifest.json: job.yaml shop.yaml" in before
