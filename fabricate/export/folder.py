"""Replacing an output folder's files all at once, or not at all.

Everything is first written aside. Then, by renames alone, the old manifest and files go out, the
new files come in, and the new manifest last. So a manifest that exists is always true.
"""

import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from fabricate.export.ledger import Ledger, digest, holds_one_of, read_ledger, write_ledger
from fabricate.export.manifest import MANIFEST, Entry, listed_files, revise_manifest, write_manifest
from fabricate.job.faults import JobError
from fabricate.progress import announce, counted

Writer = Callable[[Path], None]
Files = Iterator[tuple[str, Writer]]  # each with its path within the folder

PRIVATE = ".fabricate"  # the folder within, for what is no output
_CURE = "move it, or choose another --out"


def publish(
    folder: Path, files: Mapping[str, Writer], manifest: Mapping[str, object], inputs: Sequence[Path] = ()
) -> list[str]:
    """Returns a warning for each outdated file that had to be left in place."""
    with _changing(folder, inputs) as change:
        return change.commit(change.stage(files, manifest))


def revise(folder: Path, name: str, edit: Callable[[bytes], bytes]) -> None:
    """Edit one file, and its entry in the manifest. A file that is not as the manifest lists it is left alone."""
    if (folder / name).is_file():
        with _changing(folder, inputs=()) as change:
            change.revise(name, edit)


@contextmanager
def _changing(folder: Path, inputs: Sequence[Path]) -> Iterator["_Change"]:
    _require_folders([folder, *folder.parents])
    private = folder / PRIVATE
    private.mkdir(parents=True, exist_ok=True)
    announce("Waiting for another run into this folder")
    with FileLock(private / "lock"):
        change = _Change(folder, private, inputs)
        change.clear()  # of what a killed run left
        try:
            yield change
        finally:
            change.clear()


def _require_folders(paths: Iterable[Path]) -> None:
    for path in paths:
        if path.exists() and not path.is_dir():
            raise JobError([f"{path} is a file, where a folder is needed; {_CURE}"])


class _Change:
    def __init__(self, folder: Path, private: Path, inputs: Sequence[Path]) -> None:
        self.folder = folder
        self.inputs = {path.resolve() for path in inputs}
        self.new = private / "new"
        self.old = private / "old"
        self.ledger = private / "written.json"
        self.own = read_ledger(self.ledger)
        self.listed = listed_files(folder / MANIFEST)

    def clear(self) -> None:
        for aside in (self.new, self.old):
            shutil.rmtree(aside, ignore_errors=True)

    def stage(self, files: Mapping[str, Writer], manifest: Mapping[str, object]) -> Ledger:
        """The manifest comes last in the result."""
        entries = []
        self.new.mkdir()
        for name in counted("Writing files", list(files)):
            path = self.new / name
            path.parent.mkdir(exist_ok=True)
            files[name](path)
            entries.append(Entry(name, path.stat().st_size, digest(path)))
        write_manifest(self.new / MANIFEST, manifest, entries)
        return {entry.path: [entry.sha256] for entry in entries} | {MANIFEST: [digest(self.new / MANIFEST)]}

    def commit(self, made: Ledger) -> list[str]:
        outdated = [name for name in self.own if name not in made and (self.folder / name).is_file()]
        stale = [name for name in outdated if self._is_removable(name)]
        kept = {name: self.own[name] for name in outdated if name not in stale}
        self._require_room(made, stale)
        claimed = self.own | made
        unproven = [name for name in self.listed or {} if name not in claimed and self._is_listed(name)]
        self._swap(made, stale, kept)
        for emptied in {(self.folder / name).parent for name in stale}:
            with suppress(OSError):
                emptied.rmdir()
        cause = "is no longer made by this job, but is not provably the tool's own, so it stays; do not cut it"
        return [f"{self.folder / name} {cause}" for name in [*kept, *unproven]]

    def revise(self, name: str, edit: Callable[[bytes], bytes]) -> None:
        if not self._is_listed(name):
            return
        self.new.mkdir()
        path = self.new / name
        path.write_bytes(edit((self.folder / name).read_bytes()))
        entry = Entry(name, path.stat().st_size, digest(path))
        revise_manifest(self.folder / MANIFEST, self.new / MANIFEST, entry)
        made = {name: [entry.sha256], MANIFEST: [digest(self.new / MANIFEST)]}
        self._swap(made, stale=[], kept={other: own for other, own in self.own.items() if other not in made})

    def _swap(self, made: Ledger, stale: list[str], kept: Ledger) -> None:
        # While files move, the ledger claims both versions, so that the next run can tidy up after a kill.
        both = {name: self.own.get(name, []) + made.get(name, []) for name in self.own | made}
        write_ledger(self.new / ".both", both)
        write_ledger(self.new / ".after", made | kept)
        (self.new / ".both").replace(self.ledger)
        self.old.mkdir()
        leaving = dict.fromkeys([MANIFEST, *stale, *made])
        moves_out = [(self.folder / name, self.old / str(number)) for number, name in enumerate(leaving)]
        moves_in = [(self.new / name, self.folder / name) for name in made]
        _move_all(moves_out + moves_in)
        (self.new / ".after").replace(self.ledger)

    def _is_removable(self, name: str) -> bool:
        path = self.folder / name
        return holds_one_of(path, self.own[name]) and path.resolve() not in self.inputs

    def _is_listed(self, name: str) -> bool:
        """Whether the old manifest vouches for a file, as it does in a copy of the folder that lacks the ledger."""
        if self.listed is None:
            return False
        return name == MANIFEST or (name in self.listed and holds_one_of(self.folder / name, [self.listed[name]]))

    def _require_room(self, made: Ledger, stale: list[str]) -> None:
        # Where case is ignored, a new name may find a stale file under its old spelling.
        leaving = {name.casefold(): self.folder / name for name in stale}
        for name, digests in made.items():
            path = self.folder / name
            _require_folders([path.parent])
            if not path.exists() or (name.casefold() in leaving and path.samefile(leaving[name.casefold()])):
                continue
            if path.resolve() in self.inputs:
                raise JobError([f"{path} is read by this job, and would be overwritten by it; {_CURE}"])
            if path.is_dir() or not (name in self.own or self._is_listed(name) or holds_one_of(path, digests)):
                raise JobError([f"{path} is in the way, and fabricate did not write it; {_CURE}"])


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """If any move fails or is interrupted, all are undone."""
    begun = []
    try:
        for source, target in moves:
            if source.exists():
                begun.append((source, target))
                target.parent.mkdir(exist_ok=True)
                source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise
