# A printed puzzle in a tray. The tray is larger than the bed, so it comes in sections.
scale: {width: 40}
gap: 0.3                  # `fabricate fit-test` finds your printer's
region: {shape: rectangle, width: 260, height: 170, corner_radius: 12}
frame: {min_width: 6, material: gray}
search: {tries: 100}
materials:
  orange: {types: [H, T, P, F], color: "#f08c00", density: 1.24}
  blue: {types: [H1], color: "#1c7ed6", density: 1.24}
  gray: {color: "#adb5bd", density: 1.24}
print:
  thickness: 5
  chamfer: 0.6
  bottom_chamfer: 0.3
  tray: {floor: 2, depth: 3}   # shallower than the tiles, so that they can be picked out
  bed: {width: 220, height: 220}
exports: [stl, 3mf, bom, tiles, preview]
