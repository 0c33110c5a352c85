# A table top of spectres for a CNC router, with corners that a 6 mm bit can cut.
variant: spectre
scale: {width: 170}
gap: 0.3
rounding: 3.2             # half the bit or more, so that it leaves exactly the finished part
region:
  shape: rectangle
  width: 1100
  height: 600
  corner_radius: 40
  boundary: clip
  small_pieces: {min_share: 25%, min_width: 15}   # smaller ones would not stay put under the bit
materials:
  ash: {thickness: 18, color: "#e3cfa8"}
  walnut: {types: [Gamma2, Delta, Xi], thickness: 18, color: "#5a3d2b"}
laser:
  kerf: 6                 # the bit's diameter
  layouts: [sheets]
  sheet: {width: 1200, height: 600, margin: 15}   # room for clamps
  tabs: 5
exports: [dxf, bom, preview, map, guide]
