"""The search for a better placement. It depends on the job alone: its chance comes from a hash."""

from collections.abc import Callable

from fabricate.job.sections.region import Search
from fabricate.placing.site import Placement
from fabricate.progress import counted
from fabricate.tiling.seeds import seeded_fractions

# Stored jobs keep their winner, so none of these may change.
_ROAMING = 40  # tile widths within which a fresh position is drawn
_SMALL_MOVE = 0.3  # tile widths
_SMALL_TURN = 3  # degrees


def best_placement(
    search: Search, given: Placement, tile_width: float, score: Callable[[Placement], tuple[int, ...]]
) -> Placement:
    """The first try is the job's own placement. Then fresh ones take turns with small moves of the best so far."""
    best, best_score = given, score(given)
    for number in counted("Searching", range(1, search.tries)):
        is_fresh = number % 2 == 1 or search.vary == ("offsets",)
        trial = _varied(given if is_fresh else best, search, number, tile_width, is_fresh)
        if (trial_score := score(trial)) > best_score:
            best, best_score = trial, trial_score
    return best


def _varied(start: Placement, search: Search, number: int, tile_width: float, is_fresh: bool) -> Placement:
    """Values are rounded, so that the winner can be typed into a job."""
    dice = seeded_fractions(f"search/{search.seed}/{number}", 6)
    x, y, spin, luck = (2 * float(each) - 1 for each in dice[2:])  # each between −1 and 1
    plane, at, rotation = start
    if is_fresh and "offsets" in search.vary:
        plane = plane.another(dice[:2])
    if "position" in search.vary:
        at += complex(x, y) * tile_width * (_ROAMING if is_fresh else _SMALL_MOVE * luck**2)
        at = complex(round(at.real, 3), round(at.imag, 3))
    if "rotation" in search.vary:
        if not is_fresh:
            rotation += _SMALL_TURN * spin**3
        elif luck > 0:  # straight edges often suit the directions of the tiles' own edges
            rotation = 30 * round(6 * spin)
        else:
            rotation = 180 * spin
        rotation = round(rotation % 360, 2) + 0.0
    return Placement(plane, at, rotation)
