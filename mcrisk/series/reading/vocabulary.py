"""What the words of a heading mean, in English and Norwegian. Letter case never matters."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Unit:
    """`factor` turns it into m/s, kW or kWh."""

    name: str
    measures: Literal["speed", "power", "energy"]
    factor: float
    pattern: str


_HOURS = r"(?:[ ·*-]?(?:h|hrs?|hours)|-?(?:hour|t?imer?))"
# A longer spelling stands ahead of any that it contains.
UNITS = (
    Unit(
        "km/h", "speed", 1 / 3.6, r"k(?:m|ilomet[er]{2}s?) ?(?:/|per|p)? ?(?:h|hr|t|hour|time)|kph"
    ),
    Unit("mph", "speed", 0.44704, r"mph|mp/h|mi/h|miles per hour"),
    Unit("knots", "speed", 1852 / 3600, r"kn|s?knt|kts?|knots?|knop"),
    Unit("m/s", "speed", 1.0, r"m ?/? ?s(?:ec|ek)?|mps|m(?:et[er]{2}s?)? per s(?:econd)?"),
    Unit("MW", "power", 1e3, r"mwh ?/ ?[ht]"),
    Unit("kW", "power", 1.0, r"kwh ?/ ?[ht]"),
    Unit("MWh", "energy", 1e3, rf"(?:mw|megawatt){_HOURS}"),
    Unit("kWh", "energy", 1.0, rf"(?:kw|kilowatt){_HOURS}"),
    Unit("Wh", "energy", 1e-3, rf"(?:w|watt){_HOURS}"),
    Unit("MW", "power", 1e3, r"mw(?:el?)?|megawatts?"),
    Unit("kW", "power", 1.0, r"kw(?:el?)?|kilowatts?"),
    Unit("W", "power", 1e-3, r"w|watts?"),
)
_LOOSE_PREFIX = re.compile(r"(?<![^\W\d])(k|kilo|mega|(?<!\d)(?<!\d )m)[ -](?=wh?\b|watt)")
_UNKNOWN_UNITS = r"gwh?|k?va|mva|[kmg]j|btu|hp|cm/s|ft/s|fps|bft|beaufort|pu|%|pct|percent"


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{alternatives})(?![^\W\d])")


_OTHER_QUANTITY = (
    r"\w*temp\w*|\w*trykk\w*|pres|pressure|humidity|\w*fukt\w*|precip\w*|nedbør\w*|snø\w*"
    r"|\w*skydekke|\w*chill|highest|lowest"
    r"|\w*direction|\w*retning|w?dir|wd|deg|degrees|°c?|°f|hpa|\w*irradiance|\w*radiation|ghi|dni|dhi"
    r"|price|\w*pris|cost|kostnad|nok|kr|øre|eur|usd|quality\w*|kvalitet|flag|status|count"
    r"|max|maks\w*|maximum|høyeste|minimum|laveste|std\w*|sd|stdev|turbulence|ti"
)
PER_AREA = re.compile(r"(?:/|per) ?(?:c?m\^?2|sq|square)|(?<![a-z])k?wh?[ ·.]?m[ *^]*[-−]?2")
IRRADIANCE = _words(
    r"\w*irrad\w*|irr|\w*radiation|rad|insolation|\w*stråling|ghi|dni|dhi|bni|gti|poa|ssrd|swgdn"
    r"|sw dwn|g[bdr]? ?\([ihn]\)"
)
SPEAKS_FOR = {
    "wind": _words(r"\w*speed|ws|w?spd|wind|velocity|\w*vind|vind(?:hastighet|styrke|fart)|ff|si"),
    "load": _words(
        r"\w*load|demand|power|consumption|usage|energy|\w*forbruk|volume?|effekt|last|uttak"
    ),
    "solar": _words(
        r"pv|solar|photovoltaic|output|power|production|generation|yield|electricity|energy"
        r"|\w*produksjon|effekt|sol(?:kraft|strøm|cell\w*)"
    ),
}
# Words that tell values from times and titles. Those for solar do not: "solar time" is a time.
NAMES_VALUES = (SPEAKS_FOR["wind"], SPEAKS_FOR["load"])
SPEAKS_AGAINST = {
    "wind": _words(
        rf"{_OTHER_QUANTITY}|min(?= |$)(?<!\dmin)(?<!\d min)|\w*gusts?|gst|\w*kast"
        r"|wave|current|rotor|i?\d*fg"
        r"|vertical|power|load|electricity|[uv]|[uv]\d+m?|eastward|northward|[xy](?= wind)"
    ),
    "load": _words(
        rf"{_OTHER_QUANTITY}|wind|speed|production|\w*produksjon|generation|export|solar|pv"
        r"|[km]?varh?|reactive|reaktiv\w*|voltage|factor|innmat\w*|feed.?in"
    ),
    "solar": _words(
        rf"{_OTHER_QUANTITY}|wind|\w*vind\w*|speed|ws|turbine|\w*load|last|demand|consumption|usage"
        r"|\w*forbruk|grid|import|export|battery|diesel|[km]?varh?|reactive|reaktiv\w*|voltage"
        r"|current|sun|sunshine|zenith|azimuth|elevation|albedo"
    ),
}
TIME = _words(
    r"\w*time|time\w*|\w*date|dato\w*|\w*tid(?!e|al)\w*|klokke\w*|kl|fra|from|start\w*"
    r"|periode?|index|datum|ts|dt"
)
INTERVAL_END = _words(r"til|to|end|ending|slutt\w*|til(?:dato|tid\w*)|endtime")
NOT_THE_TIME = _words(r"regist\w*|updated|oppdatert|created|exported")
TIME_PARTS = {
    "year": _words(r"year|yyyy|yy|yr|år|aar"),
    "month": _words(r"month|mo|mm|mon|mnd|måned"),
    "day": _words(r"day|dd|dy|dag"),
    "hour": _words(r"hour(?: (?:ending|beginning|of day))?|hh|hr|he|time|kl|klokke\w*"),
    "minute": _words(r"minute|minutt|min|mn|mm"),
}
STATION = _words(
    r"(?:station|stasjon|site|location|målepunkt|måler|metering ?point)\w*"
    r"(?: (?:id|n[or]|name|navn))?"
    r"|source ?id|meter ?(?:id|no)|navn|name|id"
)
QUALITY = _words(r"kvalitet|quality|status")
ZONE_COLUMN = _words(r"time ?zone|tz|tidssone")
NO_MEASUREMENT = _words(r"mangler|manglende|missing|invalid|ugyldig|avvist|rejected")
SERIES_NAME = _words(r"element ?(?:id)?|målenavn|variable|parameter")
UNIT_COLUMN = _words(r"units?|uom|\w*enhet")
LEVEL = _words(r"level(?: value)?|height|høyde")
LATITUDE, LONGITUDE = _words(r"lat|latitude"), _words(r"lon|longitude")
COEFFICIENT = _words(r"c[pt]|coeff\w*|koeff\w*|thrust")
TOTAL = _words(r"(?:sub|del)?(?:sum|totalt?|totals)|mean|average|avg|\w*snitt|max|maks|min")
NORWEGIAN = _words(r"dato|fra|til|tid\w*|klokke\w*|\w*forbruk|volum|effekt|måle\w*|enhet")

MISSING_MARKS = frozenset(
    {"", "nan", "nat", "na", "n/a", "n.a.", "<na>", "null", "none", "mm", "m", "x", "missing"}
    | {"?", ".", "-", "--", "---", "–", "—"}
    | {"#n/a", "#i/t", "#div/0!", "#value!", "#verdi!", "#num!", "#ref!"}
)


def plain(text: str) -> str:
    """Lower case, with single spaces for underscores and for every kind of space."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def _spelled(heading: str) -> str:
    """Plain, with words parted where a capital runs them together, as in WindSpeedKnots."""
    parted = re.sub(r"(?<=[a-z]{2})(?=kW)|(?<=[a-z]{2})(?!(?<=k)W)(?=[A-Z])", " ", heading)
    # A prefix that stood apart from its watts would be lost, and with it a factor of 1,000.
    return _LOOSE_PREFIX.sub(r"\1", plain(parted)).lstrip("# ")


def before_brackets(text: str) -> str:
    return re.sub(r"\s*[(\[].*", "", text)


def says(meaning: re.Pattern[str], heading: str) -> bool:
    return bool(meaning.search(_spelled(heading)))


def is_only(meaning: re.Pattern[str], heading: str) -> bool:
    """Whether the heading says this and nothing else, apart from what is in brackets."""
    return bool(meaning.fullmatch(before_brackets(_spelled(heading))))


def unit_in(text: str) -> Unit | None:
    """What is in brackets goes ahead of the rest."""
    for part in (*re.findall(r"[(\[]([^)\]]*)", _spelled(text)), _spelled(text)):
        for unit in UNITS:
            if _words(unit.pattern).search(part):
                return unit
    return None


def unknown_unit_in(text: str) -> str | None:
    found = _words(_UNKNOWN_UNITS).search(plain(text))
    return found[0] if found else None


def is_qualifier(cell: str) -> bool:
    """Whether a cell holds only a unit or a height, as in a second row of headings."""
    bare = re.sub(r"(?:\*\*|\^)?[-−]1$", "", plain(cell).strip("()[] "))
    units = "|".join(unit.pattern for unit in UNITS)
    return bool(re.fullmatch(rf"{units}|{_UNKNOWN_UNITS}|\d+(?:[.,]\d+)? ?m", bare))


def unit_named(text: str) -> Unit | None:
    """The unit that a user typed, if the text is that and nothing more."""
    return unit_in(text) if is_qualifier(text) else None


def height_in(heading: str) -> float | None:
    text = _spelled(heading)
    found = re.search(r"(\d+(?:[.,]\d+)?) ?m(?:et[er]{2}s?)?(?![a-z/]| s\b)", text) or re.match(
        r"(?:ws|si|[uv]|wind ?speed) ?([1-9]\d{1,2})(?: ?[(\[]| ms$|$)", text
    )
    return float(found[1].replace(",", ".")) if found else None
