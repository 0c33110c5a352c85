"""Rules that tell make what each job read."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path


def _word(path: Path, is_target: bool) -> str:
    """Make has one escape for each kind of special character, and none that serves for all."""
    text = path.as_posix()
    special = r"[ \t#:*?\[\]%]" if is_target else r"[ \t#:*?\[\]|]"
    text = re.sub(rf"(\\*)({special})", r"\1\1\\\2", text).replace("$", "$$")
    # These two end a rule's list even after a backslash, unless they come out of an expansion.
    text = text.replace("=", "$(strip =)").replace(";", "$(strip \\;)")
    return f"./{text}" if text.startswith("~") else text


def depfile_text(inputs: Mapping[Path, Sequence[Path]]) -> str:
    """`inputs` has the files that each target is made from, the job first."""
    rules = [
        f"{_word(target, True)}: {' '.join(_word(path, False) for path in paths)}\n" for target, paths in inputs.items()
    ]
    # With a rule of its own, a profile or drawing that is gone reruns the job and does not stop make.
    read = dict.fromkeys(path for paths in inputs.values() for path in paths[1:])
    return "".join([*rules, *(f"{_word(path, True)}:\n" for path in read)])


def write_depfile(path: Path, inputs: Mapping[Path, Sequence[Path]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(os.fsencode(depfile_text(inputs)))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
