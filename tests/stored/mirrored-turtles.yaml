# Panels, tabs, ids and five materials, far from the origin.
variant: turtle
parameters: {seed: 12, mirror: true, rotation: 25}
scale: {area: 500}
region: {shape: polygon, points: [[0, 0], [260, 0], [240, 170], [20, 150]], holes: [[[90, 60], [130, 60], [130, 95], [90, 95]]], at: [3e6, -8e6], boundary: clip}
materials: [a, b, c, d, e]
neighbors_differ: true
decoration: [center_lines, ids]
laser: {sheet: {width: 200, height: 150}, tabs: true}
exports: [dxf, svg, bom, tiles, map]
