# Loose hats for a class, nested on acrylic sheets, with the flipped ones in a second color.
extends: profiles/shop.yaml
scale: 10
quantities: {hat: 210, flipped: 30}   # a tiling needs about one flipped tile to seven others
spares: 5%
materials:
  yellow: {types: [H, T, P, F], thickness: 3, color: "#f0c030", price_per_sheet: 14}
  blue: {types: [H1], thickness: 3, color: "#2070c0", price_per_sheet: 14}
decoration: [kites]
laser:
  kerf: 0.15
  layouts: [sheets]
  # share_cuts: true   # a third less cutting, with some flipped yellow hats left over
exports: [dxf, bom, preview]
