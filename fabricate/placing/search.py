"""The search for a better placement. It depends on the job alone: its chance comes from a hash."""

from collections.abc import Callable

from fabricate.job.sections.region import Search
from fabricate.placing.site import Placement
from fabricate.progress import counted
from fabricate.tiling.seeds import seeded_fractions

_ROAMING = 40  # tile widths within which a fresh position is drawn


def best_placement(
    search: Search, given: Placement, tile_width: float, score: Callable[[Placement], tuple[int, ...]]
) -> Placement:
    """The first try is the job's own placement. Then fresh ones take turns with small moves of the best so far."""
    best, best_score = given, score(given)
    for number in counted("Searching", range(1, search.tries)):
        d0, d1, *rest = seeded_fractions(f"search/{search.seed}/{number}", 6)
        x, y, spin, dice = (2 * float(each) - 1 for each in rest)
        is_fresh = number % 2 == 1 or search.vary == ("offsets",)
        trial = given if is_fresh else best
        if is_fresh and "offsets" in search.vary:
            trial = trial._replace(plane=trial.plane.another((d0, d1)))
        if "position" in search.vary:
            at = trial.at + complex(x, y) * tile_width * (_ROAMING if is_fresh else 0.3 * dice**2)
            trial = trial._replace(at=complex(round(at.real, 3), round(at.imag, 3)))
        if "rotation" in search.vary:
            # Straight edges often suit the directions of the tiles' own edges.
            turned = (30 * round(6 * spin) if dice > 0 else 180 * spin) if is_fresh else trial.rotation + 3 * spin**3
            trial = trial._replace(rotation=round(turned % 360, 2) + 0.0)
        if (trial_score := score(trial)) > best_score:
            best, best_score = trial, trial_score
    return best
