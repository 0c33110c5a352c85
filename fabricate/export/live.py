"""A guide that follows `--watch`.

A plain guide asks for no other file. For as long as the watch lasts, the guide is marked with its version, and that
makes it look at a stamp with the latest version and any faults. `guide/page/following.js` is the other half.
"""

import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from fabricate.export.folder import PRIVATE, revise
from fabricate.export.ledger import digest
from fabricate.guide.document import GUIDE

_OPENING_TAG = re.compile(rb'<html lang="en"[^>]*>')


class LiveGuide:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._stamp = folder / PRIVATE / "stamp.js"
        self._version = ""

    def renew(self) -> None:
        """After each run that has written the guide."""
        self._version = digest(self.folder / GUIDE)
        self._retag(f'<html lang="en" data-version="{self._version}">')
        self.tell()

    def tell(self, *, running: bool = False, faults: Sequence[str] = ()) -> None:
        stamp = json.dumps({"version": self._version, "running": running, "faults": list(faults)})
        draft = self._stamp.with_suffix(f".{os.getpid()}")
        try:
            draft.write_text(f'dispatchEvent(new CustomEvent("stamp", {{detail: {stamp}}}));\n', encoding="ascii")
            draft.replace(self._stamp)
        except FileNotFoundError:
            pass  # the folder has been deleted, and the guide with it
        finally:
            draft.unlink(missing_ok=True)

    def end(self) -> None:
        """Leaves the folder as a plain run would have."""
        self._retag('<html lang="en">')
        with suppress(FileNotFoundError):
            self._stamp.unlink()

    def _retag(self, tag: str) -> None:
        revise(self.folder, GUIDE, lambda html: _OPENING_TAG.sub(tag.encode(), html, count=1))
