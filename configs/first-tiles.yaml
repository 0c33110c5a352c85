# A first job: loose hat tiles that fill a small rectangle, with their kites engraved.
# Run it with `fabricate run coaster.yaml`. Lengths are millimeters unless they say otherwise.
scale: 6                  # the tile's short edge; or {width: 36}, or {area: 500}
region:
  shape: rectangle        # or circle, hexagon, polygon, file
  width: 300
  height: 200
