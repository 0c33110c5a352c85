"""What shared cuts give beyond the BOM, or what they would save: as figures, and in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypedDict

from fabricate.report.wording import counted_noun

if TYPE_CHECKING:  # the command line words a summary without loading the geometry
    from fabricate.laser.sheets.plan import Sharing


class SharingFigures(TypedDict, total=False):
    """By material."""

    surplus: dict[str, dict[str, int]]
    would_save_sheets: dict[str, int]


def sharing_figures(sharing: "Sharing") -> SharingFigures | None:
    figures = SharingFigures()
    if sharing.surplus:
        figures["surplus"] = {material: dict(by_part) for material, by_part in sharing.surplus.items()}
    if sharing.would_save:
        figures["would_save_sheets"] = dict(sharing.would_save)
    return figures or None


def sharing_lines(figures: SharingFigures) -> Iterator[tuple[str, str]]:
    """Headings and their texts, for the summary."""
    for material, by_part in figures.get("surplus", {}).items():
        parts = " and ".join(f"{count:,} x {part}" for part, count in by_part.items())
        yield "surplus", f"{material}: {parts} beyond the BOM, cut out by their neighbors"
    if saved := figures.get("would_save_sheets"):
        sheets = " and ".join(f"{counted_noun(count, 'sheet')} of {material}" for material, count in saved.items())
        yield "to save", f"laser.share_cuts: true would save {sheets}"
