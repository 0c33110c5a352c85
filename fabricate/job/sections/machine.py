"""The keys from which the machine's time and its cost are estimated."""

from fabricate.job.fields import Amount, Duration, Section, Speed, key


class Machine(Section):
    cut_speed: Speed = key(..., "Such as 15 mm/s or 900 mm/min")
    engrave_speed: Speed | None = key(None, "Along engraved lines")
    travel_speed: Speed | None = key(None, "Between paths")
    pierce_time: Duration = key(0.0, "Seconds at the start of each cut")
    price_per_minute: Amount | None = key(None, "Of the machine's time")
