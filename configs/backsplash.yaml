# A kitchen backsplash from a drawing with two socket holes: sheets to cut, a map to lay by, a BOM to order from.
scale: {width: 110}
gap: 3                    # grout
region:
  shape: file
  path: drawings/backsplash.svg   # or a DXF
  boundary: clip
  small_pieces: {min_share: 15%, min_width: 8}   # anything less is merged into a neighbor
search: {tries: 30, goal: fewest_small_pieces}
materials:
  ivory: {types: [H, P, F], thickness: 4, color: "#efe6d2", density: 1.7, price_per_sheet: 38}
  sage: {types: [T], thickness: 4, color: "#9db59a", density: 1.7, price_per_sheet: 42}
  teal: {types: [H1], thickness: 4, color: "#1f7a80", density: 1.7, price_per_sheet: 42}
spares: {percent: 5, as: whole_tiles}   # a broken edge piece is cut from one
laser:
  layouts: [sheets]
  sheet: {width: 900, height: 600, margin: 8}
map: {paper: A4, templates: true}   # templates are for cutting edge pieces by hand
exports: [dxf, bom, tiles, preview, map, guide]
