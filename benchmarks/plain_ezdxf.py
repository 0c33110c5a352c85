"""The baseline for large jobs: outlines from a .npy file into a DXF, the way that ezdxf's manual shows."""

import sys

import ezdxf
import numpy as np

document = ezdxf.new("R2000", units=ezdxf.units.MM)
space = document.modelspace()
for outline in np.load(sys.argv[1]).tolist():
    space.add_lwpolyline(outline, format="xy", close=True)
document.saveas(sys.argv[2])
