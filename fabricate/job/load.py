"""From a job file to a Job, with every fault reported at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fabricate.job.conflicts import conflicts
from fabricate.job.family_keys import foreign_keys
from fabricate.job.faults import Fault, JobError
from fabricate.job.keys import canonical
from fabricate.job.materials import check_materials
from fabricate.job.model import Job
from fabricate.job.stack import Stack
from fabricate.job.text import Keys, Source, Text, Tree, parse

_MAX_REPORTED = 50
_SHORTHANDS = (
    "scale.edge",
    "variant.name",
    "variant.curve.shape",
    "spares.percent",
)  # mostly written without their end
_ANY_JOB = "{scale: 10, region: {shape: circle, diameter: 100}}"
_LONGEST_LINE_NUMBER = 9  # digits; more are part of a `--set`


@dataclass(frozen=True)
class JobFile:
    job: Job
    path: Path
    inputs: tuple[Path, ...]  # the job, its profiles and its drawings
    tree: Tree

    @contextmanager
    def locating_faults(self) -> Iterator[None]:
        """Turn a Fault from a later step into a JobError with file and line."""
        try:
            yield
        except Fault as fault:
            raise JobError([_message(self.path, self.tree, fault.key.split("."), fault.message)]) from None


def load(path: Path, settings: Sequence[str] = (), may_be_profile: bool = False) -> JobFile:
    stack = Stack()
    tree = stack.read(path, settings)
    faults = stack.faults
    if may_be_profile:
        tree = _completed_profile(tree, path)
    # A key that is misspelt is also missing, and one message is enough.
    meant = {fault.rpartition("did you mean ")[2].strip("'?") for fault in faults}
    problems: list[tuple[Sequence[str | int], str]] = [
        (fault.key.split("."), fault.message) for fault in conflicts(tree)
    ]
    job = None
    try:
        job = Job.model_validate(_with_defaults(tree, path))
        if not problems:
            problems = [(fault.key.split("."), fault.message) for fault in foreign_keys(job)]
        if not problems:
            check_materials(job)
    except ValidationError as error:
        reported = (each for each in error.errors() if each["type"] != "default_factory_not_called")
        problems += [(each["loc"], _cause(each)) for each in reported]
    except Fault as fault:
        problems.append((fault.key.split("."), fault.message))
    for key, cause in problems[:_MAX_REPORTED]:
        if not (key[-1] in meant and cause.startswith("this key is missing")):
            faults.append(_message(path, tree, key, cause))
    if faults or job is None:
        raise JobError(sorted(faults, key=_line_order)[:_MAX_REPORTED])
    drawings = [own.path for own in (job.region, job.variant.curve) if own and own.path]
    return JobFile(job, path, tuple(dict.fromkeys([*stack.files, *drawings])), tree)


def _completed_profile(tree: Keys, path: Path) -> Keys:
    """With stand-ins for the keys that a job must have and a profile need not."""
    stand_ins = parse(_ANY_JOB, Source(str(path), path.parent), [])
    assert isinstance(stand_ins, dict)
    needed = {key: value for key, value in stand_ins.items() if key == "scale" or "quantities" not in tree}
    return canonical(needed, []) | tree


def _with_defaults(tree: Keys, path: Path) -> Keys:
    """The defaults that depend on the file's name and on other keys."""

    def text(word: str) -> Text:
        return Text(word, Source(str(path), path.parent), 1)

    laser = tree.get(text("laser"), {})
    if "quantities" in tree and isinstance(laser, dict):
        layouts = text("sheets" if "sheet" in laser else "parts")
        tree = {**tree, text("laser"): {text("layouts"): layouts, **laser}}
    return {text("name"): text(path.stem.strip() or "job"), **tree}


def _cause(error: ErrorDetails) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        examples = {"scale": ", such as scale: 10", "shape": ": rectangle, circle, hexagon, polygon or file"}
        return f"this key is missing; add it{examples.get(str(error['loc'][-1]), '')}"
    if error["input"] == "":
        return "the value is missing; indent its keys under it, or remove it"
    return "this takes keys of its own; write them indented under it, or as {key: value}"


def _message(path: Path, tree: Tree, key: Sequence[str | int], cause: str) -> str:
    """Located at the deepest part of the key that the job's text has."""
    where = f"{path}:1"
    found = tree
    for step in key:
        if isinstance(found, dict) and step in found:
            written = next(name for name in found if name == step)
            where = written.where
            found = found[written]
        elif isinstance(found, list) and isinstance(step, int):
            found = first = found[step]
            while isinstance(first, list) and first:
                first = first[0]
            if isinstance(first, Text):
                where = first.where
        else:
            break
    dotted = ".".join(step for step in key if isinstance(step, str) and step)
    if dotted in _SHORTHANDS:
        dotted = dotted.rpartition(".")[0]
    return f"{where}: {dotted}: {cause}"


def _line_order(message: str) -> tuple[str, int]:
    file, _, line = message.partition(": ")[0].rpartition(":")
    is_number = line.isascii() and line.isdigit() and len(line) <= _LONGEST_LINE_NUMBER
    return file, int(line) if is_number else 0
