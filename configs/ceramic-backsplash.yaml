# A backsplash of stamped clay tiles: cutters at wet size, pushers that carry the pattern, and a map to lay by.
scale: {width: 95}        # fired
gap: 3                    # grout
region:
  shape: rectangle
  width: 900
  height: 450
  boundary: clip          # edge pieces are cut by the map's templates
  small_pieces: {min_share: 15%, min_width: 8}
decoration: [center_lines]
materials:
  cream: {types: [H, T, P, F], color: "#efe6d2", density: 2.2}
  cobalt: {types: [H1], color: "#27489c", density: 2.2}
spares: {percent: 15, as: whole_tiles}   # for what cracks or warps
print:
  thickness: 7            # fired; the summary says how thick to roll the slab
  relief: {width: 2.4, depth: 1}
  cutter: {shrinkage: 12%}   # from wet to fired: measure your own clay
  bed: {width: 250, height: 210}
map: {templates: true}
exports: [stl, bom, tiles, preview, map, guide]
