"""A job's cutting, worked out but not written."""

from fabricate.job.load import load
from fabricate.laser.plan import plan_cutting
from fabricate.parts.kit import make_kit


def planned_cutting(path):
    return plan_cutting(make_kit(load(path, []).job, []), [])
