"""The instant of a time that has no offset, from its column's name, a flag beside it, or bundle.toml."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from tariff.data.cells import zones
from tariff.data.cells.parsing import TRUTHS
from tariff.data.dialect import Dialect
from tariff.data.problems import WARNING, BadCell, Code, problem, quoted
from tariff.errors import Span, TariffError

_MEANINGS = {
    "repeated_hour": "the second of the two hours that the clock shows alike",
    "daylight_time": "daylight time",
}


@dataclass(frozen=True, slots=True)
class Flag:
    """A column that tells apart the two hours which the clock shows alike."""

    meaning: str
    """``repeated_hour``, ``daylight_time`` or ``time_zone``."""
    name: str


@dataclass(frozen=True)
class Placer:
    """For one column. The copies that ``replace`` makes for others share what it has assumed."""

    dialect: Dialect
    zone: ZoneInfo
    """That of bundle.toml, or else of the edition."""
    column: str = ""
    label: str | None = None
    """The zone in the name of the column."""
    universal: bool = False
    flag: Flag | None = None
    assumed: dict[str, None] = field(default_factory=dict)
    heeded: dict[Flag, None] = field(default_factory=dict)
    belied: dict[Flag, datetime] = field(default_factory=dict)
    """Flags that, at some other time, say what their meaning does not allow."""

    def seconds(self, moment: datetime, mark: str = "", length: int = 0) -> float:
        """``mark`` is the flag's cell. ``length`` is that of any interval that this is the end of."""
        flag = self.flag if mark else None
        zone = self.marked(moment, mark) if flag and flag.meaning == "time_zone" else self._zone_at(moment)
        first, second = readings(moment, zone)
        if flag and flag.meaning != "time_zone":
            # A flag belongs to the interval, and so to its start, whichever end the time is.
            for back in (length, 0):
                early, late = readings(moment - timedelta(seconds=back), zone)
                if early < late:
                    self.heeded[flag] = None
                    return back + (late if _is_set(mark) == (flag.meaning == "repeated_hour") else early)
            due = flag.meaning == "daylight_time" and bool(moment.replace(tzinfo=zone).dst())
            if first == second and TRUTHS.get(mark.lower(), due) != due:
                self.belied.setdefault(flag, moment)
        # The last interval before the clocks go forward may be said to end at the time that they skip.
        if first == second or (
            length and first > second and readings(moment - timedelta(seconds=1), zone)[1] == first - 1
        ):
            return first
        if first > second:
            raise self._skipped(round((first - moment.replace(tzinfo=UTC).timestamp()) / 3600))
        hint = (
            "Give the time with its UTC offset, or add a column repeated_hour that is Y in the second hour."
        )
        raise BadCell(Code.TIME, "happens twice, as the clocks go back", hint)

    def _zone_at(self, moment: datetime) -> tzinfo:
        label, declared = self.label, self.dialect.time_zone
        by_name = f"took the times in {quoted(self.column)} as {label}, as its name says."
        if label and (named := zones.zone_named(label)):
            if declared and readings(moment, named) != readings(moment, self.zone):
                cause = f"is in {label} by its column's name, but in {declared} by bundle.toml"
                raise BadCell(
                    Code.TIME, cause, "Remove the setting or rename the column, whichever is wrong."
                )
            self.assumed[by_name] = None
            return named
        if label and not declared and (homes := zones.seasonal(label)):
            if readings(moment, ZoneInfo(homes[0])) != readings(moment, self.zone):
                self.assumed[by_name] = None
                return self.marked(moment, label)
            if label not in _offsets(moment, self.zone):
                setting = self.dialect.put(f'time_zone = "{homes[1]}"')
                warning = f"{WARNING}{quoted(self.column)} was taken to follow the clock changes."
                self.assumed[f"{warning} If it is {label} all year, {setting}."] = None
        elif self.universal and not declared:
            self.assumed[f"took the INT96 times in {quoted(self.column)} as UTC, as Spark writes them."] = (
                None
            )
            return UTC
        self.assumed[f"took times without a UTC offset as {self.zone.key} time."] = None
        return self.zone

    def marked(self, moment: datetime, label: str) -> tzinfo:
        """The zone of a time that has this beside it."""
        if named := zones.zone_named(label):
            return named
        homes = zones.seasonal(label := label.upper())
        for zone in (self.zone, ZoneInfo(homes[0]) if homes else self.zone):
            if (offset := _offsets(moment, zone).get(label)) is not None:
                return timezone(offset)
        if not homes:
            raise BadCell(
                Code.TIME, f"is marked {quoted(label)}, which is not a zone", "Write its UTC offset."
            )
        if self.dialect.time_zone in homes:
            return self.zone
        setting = self.dialect.put(f'time_zone = "{homes[1]}" or "{homes[0]}"')
        hint = f"To say whether it is {label} all year or follows the clock changes, {setting}."
        labels = {homes[1]: f"It is {label} all year", homes[0]: "It follows the clock changes"}
        choices = (self.dialect.choice("time_zone", *each) for each in labels.items())
        raise BadCell(Code.TIME, f"is marked {label} on a date when clocks do not show it", hint, choices)

    def _skipped(self, hours_behind: int) -> BadCell:
        labels = {f"Etc/GMT{hours_behind:+}": "The file is in standard time all year", "UTC": "It is in UTC"}
        setting = self.dialect.put("time_zone = " + " or ".join(f'"{zone}"' for zone in labels))
        hint = f"If the file is in standard time all year, or in UTC, {setting}."
        choices = (self.dialect.choice("time_zone", *each) for each in labels.items())
        return BadCell(Code.TIME, "is skipped by the clock change", hint, choices)

    def notes(self, file: str) -> list[str]:
        """Raises ``TariffError`` if a flag that decided a time cannot mean what it was taken to."""
        for flag in (flag for flag in self.heeded if flag in self.belied):
            other = next(meaning for meaning in _MEANINGS if meaning != flag.meaning)
            message = (
                f"column {quoted(flag.name)} cannot mark {_MEANINGS[flag.meaning]}: see {self.belied[flag]}"
            )
            setting = self.dialect.put(f'columns.{other} = "{flag.name}"')
            hint = f"If it marks {_MEANINGS[other]}, {setting}."
            choices = [self.dialect.choice(("columns", other), flag.name, f"It marks {_MEANINGS[other]}")]
            if flag.meaning in self.dialect.columns:
                hint, choices = "Check the column, and its line in bundle.toml.", []
            raise TariffError(problem(Code.TIME, message, Span(file), hint, choices))
        flags = (f"took {quoted(flag.name)} to mark {_MEANINGS[flag.meaning]}." for flag in self.heeded)
        return [f"{file}: {text}" for text in (*self.assumed, *flags)]


def readings(moment: datetime, zone: tzinfo) -> tuple[float, float]:
    """The first is the earlier where the clock repeats a time, and the later where it skips one."""
    return moment.replace(tzinfo=zone, fold=0).timestamp(), moment.replace(tzinfo=zone, fold=1).timestamp()


def _offsets(moment: datetime, zone: tzinfo) -> dict[str | None, timedelta | None]:
    folds = (moment.replace(tzinfo=zone, fold=fold) for fold in (1, 0))
    return {local.tzname(): local.utcoffset() for local in folds}


def _is_set(mark: str) -> bool:
    if mark.lower() not in TRUTHS:
        raise BadCell(Code.TIME, f"is flagged {quoted(mark)}, which is neither yes nor no", "Write Y or N.")
    return bool(TRUTHS[mark.lower()])
