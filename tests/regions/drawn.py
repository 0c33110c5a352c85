"""Small drawings, written to a folder and read as regions."""

from itertools import pairwise
from typing import NamedTuple

import ezdxf
import pytest
import shapely

from fabricate.job.faults import Fault
from fabricate.job.sections.region import Region
from fabricate.regions.outline import region_outline

PAGE = 'width="300mm" height="200mm" viewBox="0 0 300 200"'
LINE = 'fill="none" stroke="black"'


class Read(NamedTuple):
    shape: shapely.Geometry
    warnings: list

    def assert_is(self, width, height, area, told=None):
        """With no warning, or with one that has the words `told`."""
        assert self.shape.is_valid
        assert self.shape.bounds == pytest.approx((0, 0, width, height), abs=0.02)
        assert self.shape.area == pytest.approx(area, abs=0.005 * self.shape.length)
        if told is None:
            assert self.warnings == []
        else:
            assert any(told in warning for warning in self.warnings), self.warnings


def read(path, **keys):
    warnings = []
    return Read(region_outline(Region.model_construct(shape="file", path=path, **keys), True, warnings), warnings)


def refused(path, **keys):
    with pytest.raises(Fault) as fault:
        read(path, **keys)
    return f"{fault.value.key}: {fault.value.message}"


def svg_file(folder, body, page=PAGE, prolog=""):
    spaces = 'xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    path = folder / "drawing.svg"
    path.write_text(f'{prolog}<svg xmlns="http://www.w3.org/2000/svg" {spaces} {page}>{body}</svg>', encoding="utf-8")
    return path


def dxf_file(folder, *steps):
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for step in steps:
        step(document.modelspace())
    document.saveas(folder / "drawing.dxf")
    return folder / "drawing.dxf"


def corners(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def box(x, y, width, height, **attributes):
    return lambda space: space.add_lwpolyline(corners(x, y, width, height), close=True, dxfattribs=attributes)


def circle(x, y, radius, **attributes):
    return lambda space: space.add_circle((x, y), radius, attributes)


def loose(*points, **attributes):
    """One line from each point to the next."""
    return lambda space: [space.add_line(*ends, attributes) for ends in pairwise(points)]


PLATE = box(0, 0, 200, 100)
LOOSE_PLATE = loose(*corners(0, 0, 200, 100), (0, 0))
