"""The totals in words, for the terminal and the first page of the map."""

from collections.abc import Iterator, Mapping
from typing import Any

Figures = Mapping[str, Any]


def counted_noun(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def millimeters(length: float) -> str:
    return f"{length:,.1f}".removesuffix(".0")


def _length(mm: float) -> str:
    return f"{mm / 1000:,.2f} m" if mm >= 1000 else f"{mm:.0f} mm"


def _mass(grams: float) -> str:
    return f"{grams / 1000:,.2f} kg" if grams >= 1000 else f"{grams:.3g} g"


def _amounts(figures: Figures) -> Iterator[str]:
    if "mass_g" in figures:
        yield _mass(figures["mass_g"])
    if "sheets" in figures:
        yield counted_noun(figures["sheets"], "sheet") + " to buy"
    if figures.get("offcut_width_mm", 0) >= 10:
        yield f"offcut {figures['offcut_width_mm']:.0f} mm wide"
    if "plates" in figures:
        yield counted_noun(figures["plates"], "plate")
    if "cost" in figures:
        yield f"cost {figures['cost']:,.2f}"


def _pieces(totals: Figures) -> Iterator[tuple[str, str]]:
    tile, whole = totals["tile"], totals["whole_tiles"]
    kinds = [counted_noun(whole, tile["name"])]
    kinds += [counted_noun(totals["pieces"] - whole, "edge piece")] * (totals["pieces"] > whole)
    spares = f", and {counted_noun(totals['spares'], 'spare')}" * bool(totals["spares"])
    yield "pieces", f"{' and '.join(kinds)} ({totals['flipped']:,} flipped){spares}"
    yield "tile", f"{tile['width_mm']:.4g} mm across, short edge {tile['edge_mm']:.4g} mm"
    if "region" not in totals:
        return
    yield "types", ", ".join(f"{name} {count:,}" for name, count in totals["types"].items())
    if small := totals.get("small_pieces"):
        kept = small["found"] - small["merged"] - small["dropped"]
        yield "small pieces", f"{small['found']} ({small['merged']} merged, {small['dropped']} dropped, {kept} kept)"
    yield "region", " x ".join(millimeters(totals["region"][side]) for side in ("width_mm", "height_mm")) + " mm"
    yield "joints", f"{_length(totals['joint_length_mm'])}, holding {totals['grout_volume_ml']:,.1f} ml of grout"
    if pin := totals["placement"].get("pin"):
        yield "to pin it", f"{pin}  # in place of search"


def summary_lines(totals: Figures) -> list[tuple[str, str]]:
    """Pairs of a heading and its text."""
    lines = list(_pieces(totals))
    for name, own in totals["materials"].items():
        parts = counted_noun(own["quantity"] + own["spares"], "part")
        lines.append(("material", ", ".join([f"{name}: {parts}", f"{own['area_m2']:.3g} m2", *_amounts(own)])))
    if len(totals["materials"]) > 1 and (overall := list(_amounts(totals))):
        lines.append(("in all", ", ".join(overall)))
    for name, own in totals.get("laser", {}).items():
        lengths = (f"{kind} {_length(own[f'{kind}_length_mm'])}" for kind in ("cut", "engrave", "travel"))
        words = [*lengths, counted_noun(own["pierces"], "pierce")]
        words += [counted_noun(own[noun], noun[:-1]) for noun in ("panels", "sheets") if noun in own]
        words += [f"{own['material_used']:.0%} of the material used"] if "material_used" in own else []
        lines.append((name, ", ".join(words)))
    return lines
