# Singular offsets, a ratio of its own, and inlays on a plate.
variant: {a: 2, b: 3}
parameters: {d0: 0.25, d1: 0.25}
scale: {width: 40}
region: {shape: hexagon, across_flats: 110, boundary: cover}
materials: {red: {orientations: [0]}, white: {thickness: 4}}
decoration: [center_triangles]
print: {relief: inlay, bed: {width: 250, height: 250}}
exports: [stl, 3mf, bom, tiles]
