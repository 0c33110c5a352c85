"""Curved outlines, built here from their definitions, with chords within 0.005 mm."""

import numpy as np
import shapely

CHORD = 0.005
_SPECTRE_TURNS = [0, 10, 1, 3, 0, 2, 5, 7, 4, 6, 6, 8, 11, 9]  # each edge's heading, in steps of 30°
_STEPS = np.linspace(0, 1, 800)


def _arc(height=0.2):
    radius = (0.25 + height**2) / (2 * height)
    half = np.arcsin(0.5 / radius)
    return 0.5 + 1j * (height - radius) + 1j * radius * np.exp(1j * half * (1 - 2 * _STEPS))


def _knob():
    head = 0.5 + 0.17j + 0.13 * np.exp(1j * np.radians(235 - 290 * _STEPS))
    return np.array([0, head[0].real, *head, head[-1].real, 1])


PROFILES = {"arc": _arc(), "wave": _STEPS + 0.12j * np.sin(2 * np.pi * _STEPS), "knob": _knob()}


def spectre(curve, edge):
    corners = np.cumsum([0, *np.exp(1j * np.pi / 6 * np.array(_SPECTRE_TURNS))])
    profile = shapely.LineString(np.column_stack([PROFILES[curve].real, PROFILES[curve].imag])).simplify(CHORD / edge)
    path = shapely.get_coordinates(profile) @ [1, 1j]
    ring = []
    for k in range(14):
        along = path if k % 2 == 0 else 1 - path[::-1]
        ring.extend(corners[k] + along[:-1] * (corners[k + 1] - corners[k]))
    ring = edge * (np.array(ring) - corners[:-1].mean())
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def rounded_hat(edge, radius):
    headings = np.array([0, 0, 2, 11, 1, 4, 6, 3, 5, 8, 6, 9, 7, 10])
    corners = edge * np.cumsum(np.where(headings % 2, 3**0.5, 1) * np.exp(1j * np.pi / 6 * headings))
    hat = shapely.Polygon(np.column_stack([corners.real, corners.imag]))
    segments = int(np.ceil(np.pi / 4 / np.arccos(1 - CHORD / radius)))
    for distance in (radius, -2 * radius, radius):
        hat = hat.buffer(distance, quad_segs=segments)
    return hat.simplify(1e-4)
