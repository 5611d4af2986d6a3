"""Time zones as files name them: in a column's name, in a column of their own, or after a time."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

_AMERICAN = {
    "E": ("America/New_York", -5, "EASTERN"),
    "C": ("America/Chicago", -6, "CENTRAL"),
    "M": ("America/Denver", -7, "MOUNTAIN"),
    "P": ("America/Los_Angeles", -8, "PACIFIC"),
}
_OFFSET = r"[+-][0-9]{1,2}(?::?[0-9]{2})?"
_UNIVERSAL = re.compile(rf"(?i)(?:(?<!m)gmt|(?-i:GMT(?<=[a-z]...))|utc(?!ome|ut|h(?!our|r)))({_OFFSET})?")
_NAMED = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?:[ECMP]T|(?i:[ecmp][sdp]t|eastern|central|mountain|pacific|local))"
    r"(?=(?i:[ _]?time)?\s*(?:[)\]]|$))"
)
"""Only at the end of a name, or of a bracket: elsewhere, EST is an estimate and CT a turbine."""
_AROUND = re.compile(r"(?i)[(\[]\s*(time)?\s*[)\]]")


def in_name(name: str) -> tuple[str, str | None]:
    """A column's name without its zone, and the zone: ``GMTIntervalEnd``, ``Start (UTC-8)``, ``hour_ept``."""
    found = _UNIVERSAL.search(name) or _NAMED.search(name)
    if not found:
        return name, None
    label = found[0].upper().replace("GMT", "UTC")
    return _AROUND.sub("", name[: found.start()] + name[found.end() :]), None if label == "LOCAL" else label


def zone_named(label: str) -> tzinfo | None:
    """The zone that a label can only mean. ``EST`` is not one: it is often put on summer time too."""
    word = label.upper()
    if word in ("Z", "UTC", "GMT"):
        return UTC
    if found := re.fullmatch(r"(?:UTC|GMT)? ?([+-])([01]?[0-9])(?::?([0-5][0-9]))?", word):
        return timezone(timedelta(hours=int(found[2]), minutes=int(found[3] or 0)) * int(found[1] + "1"))
    for letter, (zone, _, name) in _AMERICAN.items():
        if word in (f"{letter}T", f"{letter}PT", name):
            return ZoneInfo(zone)
    try:
        return ZoneInfo(label) if "/" in label else None
    except (LookupError, ValueError, OSError):
        return None


def seasonal(label: str) -> tuple[str, str] | None:
    """For ``EST`` or ``EDT``: the zone whose clocks show it in season, and the one that keeps it all year."""
    if not re.fullmatch("[ECMP][SD]T", label):
        return None
    zone, hours, _ = _AMERICAN[label[0]]
    return zone, f"Etc/GMT+{-hours - (label[1] == 'D')}"
