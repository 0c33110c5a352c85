"""Seeded random regions and tiles, each with a shape worked out without the program."""

import numpy as np
import shapely

VARIANTS = ["hat", "hat", "turtle", {"a": 1, "b": 1}, {"a": 0, "b": 1}, {"a": 1, "b": 0}, {"a": 2, "b": 3}]
VARIANTS += ["spectre"] * 3


def random_tiling(rng):
    return {
        "variant": rng.choice(VARIANTS),
        "scale": {"area": rng.randint(250, 600)},
        "parameters": {
            "seed": rng.randrange(10**6),
            "mirror": rng.random() < 0.3,
            "rotation": rng.choice([0, 0, 30, rng.randrange(360)]),
        },
    }


def random_region(rng, **more):
    """A star-shaped polygon with up to two holes: the job's key, and its shape as the output has it."""
    count = rng.randint(5, 9)
    outer = [rng.uniform(60, 95) * np.exp(2j * np.pi * (k + rng.uniform(0, 0.4)) / count) for k in range(count)]
    holes = [
        [center + size * 1j**k * spin for k in range(4)]
        for center in (-18, 18)[: rng.randint(0, 2)]
        for size, spin in [(rng.uniform(2, 15), np.exp(1j * rng.choice([np.pi / 4, rng.random()])))]
    ]
    outer, *holes = ([[round(float(z.real), 2), round(float(z.imag), 2)] for z in ring] for ring in (outer, *holes))
    shape = shapely.Polygon(outer, holes)
    key = {"shape": "polygon", "points": outer, **({"holes": holes} if holes else {}), **more}
    return key, shapely.transform(shape, lambda xy: xy - shape.bounds[:2])


def notched_region(rng, **more):
    """A disk with many sharp notches, so that some joints end in or beside one."""
    points = []
    for k in range(14):
        middle, half = 2 * np.pi * (k + rng.random() / 2) / 14, rng.uniform(0.01, 0.1)
        points += [70 * np.exp(1j * (middle - half)), rng.uniform(40, 66) * np.exp(1j * middle)]
        points.append(70 * np.exp(1j * (middle + half)))
    return {"shape": "polygon", "points": [[round(float(z.real), 2), round(float(z.imag), 2)] for z in points], **more}


def two_woods(tiling):
    """Walnut for the type that makers pick out."""
    variant = tiling["variant"]
    is_spectre = "spectre" in (variant, isinstance(variant, dict) and variant.get("name"))
    return {"oak": {}, "walnut": {"types": ["Gamma2" if is_spectre else "H1"]}}
