# Loose hat tiles that fill a small rectangle: a first job to change as you like.
# Lengths are millimeters unless they carry a unit, as in "3 cm" or "1/8 in".
variant: hat              # or turtle, spectre, or any ratio such as {a: 1, b: 1}
scale: 6                  # the tile's short edge; or {width: 36}, or {area: 500}
region:
  shape: rectangle        # or circle, hexagon, polygon, file
  width: 300
  height: 200
  boundary: inside        # whole tiles within the edge; or cover, or clip
decoration: []            # any of kites, center_lines, center_triangles, grid_lines, ids
laser:
  kerf: 0.2               # the width of your laser's cut; `fabricate fit-test` measures it
print:
  thickness: 3
exports: [dxf, stl, bom, preview]   # also svg, 3mf, tiles, map, guide
