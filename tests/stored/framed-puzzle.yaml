# A plywood puzzle, cut in place with its frame, and a backing plate to glue the frame to.
extends: profiles/shop.yaml
scale: {width: 42}
region: {shape: rectangle, width: 280, height: 200, corner_radius: 10}
frame:
  min_width: 8            # thinner frames break
  backing: true
search: {tries: 200}      # for the placement with the most tiles; the summary says how to pin it
decoration: [kites]
materials:
  plywood: {thickness: 3, density: 0.68}
exports: [dxf, svg, bom, preview]
