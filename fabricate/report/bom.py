"""The bill of materials."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fabricate.geometry import size_of
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind
from fabricate.report.product import Product


class Row(NamedTuple):
    """The columns of bom.csv. Figures are for one finished part, except those from `total_mass_g` on."""

    part: str
    material: str
    quantity: int
    spares: int
    total: int
    width_mm: float
    height_mm: float
    thickness_mm: float
    area_mm2: float
    cut_length_mm: float | None
    volume_mm3: float
    mass_g: float | None
    total_mass_g: float | None
    cost: float | None
    sheets: int | None
    plates: int | None
    cut_from: str
    file: str


def sheets_in_place(product: Product) -> Counter[str]:
    """The sheets that the assembled layout takes: each panel once in each of its materials, and each backing plate."""
    assembly, sheets = product.kit.assembly, Counter[str]()
    if assembly and product.cutting.in_place:
        names = list(product.kit.job.materials)
        pairs = np.unique(assembly.panel * len(names) + assembly.material)
        sheets.update(names[material] for material in pairs % len(names))
        sheets.update(lot.material for lot in product.kit.lots if lot.part.kind == Kind.BACKING)
    return sheets


def sheets_to_buy(product: Product) -> Counter[str]:
    nested = Counter(sheet.material for sheet in product.cutting.sheets)
    return nested or (sheets_in_place(product) if product.kit.job.laser.sheet else Counter())


def _thickness_and_volume(product: Product, lot: Lot) -> tuple[float, float]:
    """Of the printed solid, unless there is none, or the part is also cut from stock of another thickness."""
    job, printing = product.kit.job, product.printing
    stock = job.stock_thickness(lot.material)
    if (
        printing
        and lot in printing.solids
        and (printing.thickness[lot] == stock or not (job.draws and lot.part.is_cut))
    ):
        return printing.thickness[lot], printing.solids[lot].volume
    return stock, stock * lot.part.finished.area


def bill(product: Product) -> list[Row]:
    job, lots = product.kit.job, product.kit.lots
    on_sheets = Counter(lot for sheet in product.cutting.sheets for lot in sheet.lots)
    on_plates = Counter(lot for plate in (product.printing.plates if product.printing else []) for lot in plate.lots)
    to_buy, cut_area = sheets_to_buy(product), dict.fromkeys(job.materials, 0.0)
    for lot in lots:
        cut_area[lot.material] += lot.total * lot.part.finished.area * lot.part.is_cut

    rows = []
    for lot in lots:
        part, material, is_cut = lot.part, job.materials[lot.material], lot.part.is_cut
        thickness, volume = _thickness_and_volume(product, lot)
        area = part.finished.area
        mass = volume * material.density / 1000 if material.density else None
        cost = None
        if material.price_per_sheet is not None and is_cut:
            cost = material.price_per_sheet * to_buy[lot.material] * lot.total * area / cut_area[lot.material]
        elif material.price_per_m2 is not None:
            cost = material.price_per_m2 * lot.total * area / 1e6
        elif material.price_per_kg is not None and mass:
            cost = material.price_per_kg * lot.total * mass / 1000
        rows.append(
            Row(
                part.name,
                lot.material,
                lot.quantity,
                lot.spares,
                lot.total,
                *size_of(part.finished),
                thickness,
                area,
                part.tool_path(job.laser.kerf).length if is_cut else None,
                volume,
                mass,
                mass and mass * lot.total,
                cost,
                on_sheets.get(lot),
                on_plates.get(lot),
                part.cut_from,
                product.file_of(lot),
            )
        )
    return rows
