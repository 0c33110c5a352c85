# A steel puzzle to order from a cutting service: one closed outline a file, and quantities in the BOM.
units: in
scale: {width: 1.75}
gap: 0.01                 # the play between pieces, which no kerf provides here
region: {shape: hexagon, across_flats: 8}
frame: {min_width: 1/4}
search: {tries: 100}
materials:
  stainless: {thickness: 0.06, density: 7.9}
laser:
  kerf: 0                 # the service compensates by itself
  layouts: [parts]
  units: in
exports: [dxf, bom, preview, map]
