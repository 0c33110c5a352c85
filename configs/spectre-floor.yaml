# A parquet floor of spectres, none of them flipped, with the odd tiles picked out in walnut.
variant: spectre
parameters: {seed: 7}     # another number gives another tiling
scale: {width: 240}
gap: 0.5
region: {shape: rectangle, width: 2.4 m, height: 1.6 m, boundary: clip}
materials:
  oak: {thickness: 4, color: "#d9b47c", price_per_m2: 55}
  walnut: {types: [Gamma2], thickness: 4, color: "#5a3d2b", price_per_m2: 90}   # turned 30° against all others
spares: {percent: 3, as: whole_tiles}
laser:
  layouts: [sheets]
  sheet: {width: 1220, height: 610}
exports: [dxf, bom, tiles, preview, map, guide]
