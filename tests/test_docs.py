import re
import shlex
import shutil

import pytest
import yaml

import fabricate
from fabricate.job.schema import job_schema
from tests.made import Made, command
from tests.reference import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(language):
    found = ((page, block) for page in PAGES for block in re.findall(rf"```{language}\n(.*?)```", text_of(page), re.S))
    return [pytest.param(block, id=page.stem) for page, block in found]


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def schema_keys(schema, section, prefix=""):
    for name, key in section["properties"].items():
        inner = re.search(r"#/\$defs/(\w+)", str(key))
        if inner:
            yield from schema_keys(
                schema, schema["$defs"][inner[1]], f"{prefix}{name}.{'NAME.' * (name == 'materials')}"
            )
        else:
            yield prefix + name, key


def test_the_job_reference_has_each_key_with_its_default_and_choices():
    rows = re.findall(
        r"^\| `([\w.]+)`[ †]*\|(.*?)\|(.*)\|$", text_of(ROOT / "docs/job.md").partition("## Limits")[0], re.M
    )
    schema = job_schema()
    keys = dict(schema_keys(schema, schema))
    assert sorted(name for name, _, _ in rows) == sorted(keys)
    for name, default, meaning in rows:
        if keys[name].get("default") not in (None, []):
            assert yaml.safe_load(default.strip(" `")) == keys[name]["default"], name
        for choices in re.findall(r"'enum': (\[.*?\])", str(keys[name])):
            assert all(f"`{choice}`" in meaning for choice in yaml.safe_load(choices)), name


def test_each_column_is_explained(make):
    made, page = make(exports=["bom", "tiles"]), text_of(ROOT / "docs/files.md")
    assert [name for name in [*made.bom[0], *made.tiles[0], *made.manifest] if f"`{name}`" not in page] == []


@pytest.mark.parametrize("job", blocks("yaml"))
def test_each_job_runs_without_a_warning(beside_the_examples, write_job, job):
    assert Made(fabricate.run(write_job(job)).folder).warnings == []


@pytest.mark.parametrize("script", blocks("sh"))
def test_each_command_runs(beside_the_examples, script):
    for line in script.splitlines():
        done = command(*shlex.split(line)[1:])
        assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("code", blocks("python"))
def test_each_program_runs(beside_the_examples, code):
    names = {}
    exec(code, names)
    assert {"result", "patch"} & set(names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        assert (page.parent / file).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / file if file else page), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]
