# A round coaster, printed in one piece with its joints as grooves.
scale: {width: 26}
region:
  shape: circle
  diameter: 95
  boundary: clip          # tiles are cut to the edge
print:
  thickness: 4
  chamfer: 0.8
  panel: {groove_width: 1, groove_depth: 0.8}   # one solid, stl/panel.stl
exports: [stl, bom, preview]
