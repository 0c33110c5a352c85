"""Splines, among them the closed and unclamped ones that ezdxf does not follow as CAD programs do."""

from itertools import pairwise

import numpy as np
from ezdxf.entities import Spline
from ezdxf.math import BSpline, Vec3, fit_points_to_cad_cv

from fabricate.arrays import Floats, Points
from fabricate.regions.curves import sampled

_WRAP = 16  # fit points; the pull of a spline's end has died away after this many
_LEAST_SEGMENTS = 16  # between two knots


def spline_vertices(entity: Spline, tolerance: float) -> list[Vec3]:
    if not len(entity.control_points):
        if entity.closed:
            return _closed_fit(Vec3.list(entity.fit_points), tolerance)
        return list(entity.flattening(tolerance, _LEAST_SEGMENTS))

    spline = _wrapped(entity) if _needs_wrapping(entity) else entity.construction_tool()
    if spline.is_clamped:
        return list(spline.flattening(tolerance, _LEAST_SEGMENTS))
    # Outside these knots too few control points have a say, and the curve would run off to the origin.
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    spans = [_between(spline, start, end, tolerance) for start, end in pairwise(knots)]
    return spans[0][:1] + [vertex for span in spans for vertex in span[1:]]


def _needs_wrapping(entity: Spline) -> bool:
    """Whether it is a closed spline that leaves the reader to repeat its first control points."""
    points, knots, degree = Vec3.list(entity.control_points), list(entity.knots), entity.dxf.degree
    if not entity.dxf.flags & (Spline.CLOSED | Spline.PERIODIC):
        return False
    if len(knots) != len(points) + degree + 1:
        return bool(knots) or not points[0].isclose(points[-1])
    is_clamped = knots[0] == knots[degree] or knots[-1] == knots[-degree - 1]
    return not is_clamped and not _repeats_its_start(points, degree)


def _repeats_its_start(points: list[Vec3], degree: int) -> bool:
    pairs = zip(points[:degree], points[-degree:], strict=True)
    return all(first.isclose(last, abs_tol=1e-6) for first, last in pairs)


def _wrapped(entity: Spline) -> BSpline:
    points, weights, degree = Vec3.list(entity.control_points), list(entity.weights), entity.dxf.degree
    if _repeats_its_start(points, degree):
        points = points[:-degree]
    elif points[0].isclose(points[-1]):
        points = points[:-1]
    weights = weights[: len(points)]
    # The knots of one lap may be given. Otherwise they are evenly spaced.
    steps = np.diff(list(entity.knots)) if len(entity.knots) == len(points) + 1 else np.ones(len(points))
    knots = np.append(0, np.cumsum(np.pad(steps, degree, "wrap")))
    return BSpline(points + points[:degree], degree + 1, knots.tolist(), weights + weights[:degree] or None)


def _closed_fit(points: list[Vec3], tolerance: float) -> list[Vec3]:
    """ezdxf fits open splines only, so the points are run through more than once, and one lap is taken."""
    points = [point for index, point in enumerate(points) if point != points[index - 1]]
    laps = [points[index % len(points)] for index in range(-_WRAP, len(points) + _WRAP + 1)]
    spline = fit_points_to_cad_cv(laps)
    along = np.append(0, np.cumsum([first.distance(second) for first, second in pairwise(laps)]))
    start, end = along[[_WRAP, _WRAP + len(points)]] / along[-1] * spline.max_t
    return _between(spline, start, end, tolerance)


def _between(spline: BSpline, start: float, end: float, tolerance: float) -> list[Vec3]:
    """Sampled as seen along the axis in which the spline is thinnest."""
    thinnest = np.ptp([point.xyz for point in spline.control_points], axis=0).argmin()

    def vertices_at(shares: Floats) -> list[Vec3]:
        return list(spline.points(start + shares * (end - start)))

    def seen_at(shares: Floats) -> Points:
        across, up = np.delete([vertex.xyz for vertex in vertices_at(shares)], thinnest, axis=1).T
        points: Points = across + 1j * up
        return points

    return vertices_at(np.linspace(0, 1, len(sampled(seen_at, tolerance))))
