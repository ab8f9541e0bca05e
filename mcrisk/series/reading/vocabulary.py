"""What the words of a heading mean, in English and Norwegian. Letter case matters only in kN."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Literal


@dataclass(frozen=True)
class Unit:
    """`factor` turns it into m/s, kW, kWh, kg/h, kg, or a price for each kWh."""

    name: str
    measures: Literal["speed", "power", "energy", "flow", "mass", "price"]
    factor: float
    pattern: str


_HOURS = r"(?:[ ·*-]?(?:h|hrs?|hours?)|-?t?imer?)"
_PER = r"[ ·.*-]?(?:/|per|pr\.?|p)?[ -]?"
_AN_HOUR, _A_SECOND = rf"{_PER}(?:h|hrs?|t|hour|time)", rf"{_PER}(?:s|se[ck]|second|sekund)"
_METRES = r"m(?:et(?:er|re)s?)?"
# A longer spelling stands ahead of any that it contains.
UNITS = (
    Unit("km/h", "speed", 1 / 3.6, rf"k(?:ilo)?{_METRES}{_AN_HOUR}|k\.?p\.?h"),
    Unit("knots", "speed", 1852 / 3600, rf"kn|s?knt|kts?|knots?|knop|nautical[ -]miles?{_AN_HOUR}"),
    Unit("mph", "speed", 0.44704, rf"m\.?p[./]?h|mi(?:les?)?{_AN_HOUR}"),
    Unit("ft/s", "speed", 0.3048, rf"f(?:ee|oo)?t{_A_SECOND}|fps"),
    Unit("cm/s", "speed", 0.01, rf"c(?:enti)?{_METRES}{_A_SECOND}"),
    Unit("m/s", "speed", 1.0, rf"{_METRES}{_A_SECOND}"),
    Unit("MW", "power", 1e3, r"mwh ?/ ?[ht]"),
    Unit("kW", "power", 1.0, r"kwh ?/ ?[ht]"),
    Unit("MWh", "energy", 1e3, rf"(?:mw|m(?:ega)?watt){_HOURS}"),
    Unit("kWh", "energy", 1.0, rf"(?:kw|k(?:ilo)?watt){_HOURS}"),
    Unit("Wh", "energy", 1e-3, rf"(?:w|watt){_HOURS}"),
    Unit("MW", "power", 1e3, r"mw(?:el?|ac|dc)?|m(?:ega)?watts?"),
    Unit("kW", "power", 1.0, r"kw(?:el?|ac|dc)?|k(?:ilo)?watts?"),
    Unit("W", "power", 1e-3, r"w|watts?"),
)
_LOOSE_PREFIX = re.compile(r"(?<![^\W\d])(k|kilo|mega|(?<!\d)(?<!\d )m)[ -](?=wh?\b|watt)")
# Units that cannot be converted, wherever in a heading they stand.
_OTHER_UNITS = (
    r"[gt]wh?|(?:giga|tera|milli)watt\w*|[km]?vah?|[kmgt]j|\w*joules?|\w*btu|therms?|kcal|hp"
    r"|horsepower|amps?|amperes?|bft|beaufort|kilonewton|p\.?u|%|pct|percent|prosent"
    r"|(?:[kcdm]?m|ft|feet|miles?)[ -]?(?:/|per)[ -]?(?!v\b)[a-z]+"  # M/V is a ship
    r"|\w+[ -]per[ -](?:second|minute)|(?:kilo|mega)watt\w+|mw(?:th|p)|[мк]?вт|miles"
    r"|kno(?:ten|op|pen|par|b)|nudos|n(?:oe|œ)uds|nodi|nós|węz\w+|solmua?|uzl\w+"
)
# A word in brackets that may be a unit, in some language: a symbol, or one with a unit's stem.
_LIKE_A_UNIT = re.compile(
    r"^\W*[^\W\d]{1,3}\W*$|[%°]|[^\0-\u024f\u2010-\u2027]|\b[^\W\d]{1,3} ?(?:/|[-^]\d)|\bper\b"
    r"|watt|\b[kmgt]wh?|\b(?:kilo|mega|giga|milli|centi|deci|kno|volt|tonn?e?s?\b)|btu|[kmg]va"
    r"|me?ile|met(?:er|re|ro)s\b|stund|se[ck][ou]nd|unit|normali|scaled|index|relativ|fraction"
)
# As in "2 MW site", which is no unit of the values.
_SIZE = re.compile(r"(?<![^\s(\[])\d[\d.,]* ?(?:[km]?wp\b|([km])w(?=[ -][a-z]{3}))")
# What makes another unit of a known one, as in "0.1 m/s", "kW x 1000" and "kWh/day".
_RESCALED = re.compile(
    r"(?<![\d.,])(?:0[.,]0*1|1/10+|10(?:\^|\*\*)-?\d|1e-?\d) ?[a-z]"
    r"|(?:^|\bin )(?:1[ ,]?|')?0+s? ?(?:[km]?wh?|m/s)$"
    r"|(?<![a-z])x ?10+\b|[×*] ?10+\b|[a-z] ?/ ?10+$|tenths|hundreds|thousand|tusen|tidel"
    r"|(?:wh?|hours?) ?(?:/|per) ?(?:d|day|døgn|week|month|mnd|a|yr?|year|år|min|s)\b"
)


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{alternatives})(?![^\W\d])")


_OTHER_QUANTITY = (
    r"\w*temp\w*|\w*trykk\w*|pres|pressure|humidity|\w*fukt\w*|precip\w*|nedbør\w*|snø\w*"
    r"|\w*skydekke|\w*chill|highest|lowest"
    r"|\w*direction|\w*retning|w?dir|wd|deg|degrees|°c?|°f|hpa|\w*irradiance|\w*radiation|ghi|dni|dhi"
    r"|price|\w*pris|cost|kostnad|nok|kr|øre|eur|usd|quality\w*|kvalitet|flag|status|count"
    r"|max|maks\w*|maximum|høyeste|minimum|laveste|std\w*|sd|stdev|turbulence|ti|uncert\w*"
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
    "price": _words(r"\w*prices?|\w*pris(?:er)?|(?:el)?spot"),
    "hydrogen": _words(r"hydrogen\w*|h2"),
}
# Words that tell values from times and titles. Those for solar do not: "solar time" is a time.
_NAMES_VALUES = (SPEAKS_FOR["wind"], SPEAKS_FOR["load"])
SPEAKS_AGAINST = {
    "wind": _words(
        rf"{_OTHER_QUANTITY}|min(?= |$)(?<!\dmin)(?<!\d min)|\w*gusts?|gst|\w*kast"
        r"|wave|current|rotor|i?\d*fg"
        r"|vertical|thrust|torque|power|load|electricity"
        r"|[uv]|[uv]\d+m?|eastward|northward|[xy](?= wind)"
    ),
    "load": _words(
        rf"{_OTHER_QUANTITY}|wind|speed|production|\w*produksjon|generation|export|solar|pv"
        r"|[km]?varh?|reactive|reaktiv\w*|voltage|factor|innmat\w*|feed.?in"
    ),
    "solar": _words(
        rf"{_OTHER_QUANTITY}|wind|\w*vind\w*|speed|ws|turbine|\w*load|last|demand|consumption|usage"
        r"|\w*forbruk|grid|import|export|battery|diesel|[km]?varh?|reactive|reaktiv\w*|voltage"
        r"|current|sun|sunshine|zenith|azimuth|elevation|albedo|dc array"
    ),
    "price": _words(
        r"volume?|\w*load|demand|consumption|\w*forbruk|production|\w*produksjon|generation"
        r"|wind|speed|temp\w*|quality\w*|kvalitet|flag|status|cost|kostnad|exchange|exr|\w*kurs"
    ),
    "hydrogen": _words(rf"{_OTHER_QUANTITY}|wind|speed|production|\w*produksjon|stored|level"),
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
REGISTER = _words(
    r"(?:register|channel|kanal|obis|tariff|sensor|(?:time ?)?series)(?: ?(?:id|n[or]|code|kode))?"
)
RESOLUTION = _words(r"(?:time ?)?resolution|(?:tids)?oppløsning")
QUALITY = _words(r"(?:kvalitets?|quality|status)(?: ?(?:code|kode|flag))?")
ZONE_COLUMN = _words(r"time ?zone|tz|tidssone")
NO_MEASUREMENT = _words(r"mangler|manglende|missing|invalid|ugyldig|avvist|rejected|erroneous|bad")
DOUBTFUL = _words(r"uncertain|suspect|usikker")
CALM = frozenset({"calm", "stille", "vindstille"})
SERIES_NAME = _words(r"element ?(?:id)?|målenavn|variable|parameter")
UNIT_COLUMN = _words(r"units?|uom|\w*enhet")
CURRENCY_COLUMN = _words(r"currency|valuta")
LEVEL = _words(r"level(?: value)?|height|høyde")
LATITUDE, LONGITUDE = _words(r"lat|latitude"), _words(r"lon|longitude")
COEFFICIENT = _words(r"c[pt]|coeff\w*|koeff\w*|thrust")
TOTAL = _words(r"(?:sub|del)?(?:sum|totalt?|totals)|mean|average|avg|\w*snitt|max|maks|min")
NORWEGIAN = _words(r"dato|fra|til|tid\w*|klokke\w*|\w*forbruk|volum|effekt|måle\w*|enhet")

# What may stand in a heading's brackets, with numbers, and be no unit.
_REMARK = _words(
    r"(?:hourly|mean|average|avg|sum|total|net|gross|max|min|actual|measured|observed|estimated"
    r"|model+ed|simulated|generated|raw|corrected|scalar|values?|verdi|exported|data|active|ac|dc|utc|unitless"
    r"|middel|snitt|målt|timesverdi\w*|aktiv|el|all|new|old|obs|sim|est|tot|top|p"
    r"|(?!n?m[23])[a-z]{1,4}(?=\d)"  # a name such as ERA5 or L1
    r"|(?:barge|site|plant|farm|building|mast|buoy|station|sensor|anemometer|meter)(?: [a-z]\b)?"
    r"|main|base|electric(?:al)?|forecast|\w*flåte|anlegg|stasjon|måler"
    r"|at|of|the|above|ground|sea|level|hub|height|agl|a?msl)"
    rf"|(?<=\d) ?(?:{_METRES}|ft|feet|h|hr|hours?|t|timer?|min\w*)|pt(?=\d)|column"
)

MISSING_MARKS = frozenset(
    {"", "nan", "nat", "na", "n/a", "n.a.", "<na>", "null", "none", "mm", "m", "x", "missing"}
    | {"n/e", "?", ".", "-", "--", "---", "–", "—"}
    | {"#n/a", "#i/t", "#div/0!", "#value!", "#verdi!", "#num!", "#ref!"}
)


def plain(text: str) -> str:
    """Lower case, with single spaces for underscores and for every kind of space."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


@lru_cache(maxsize=2**10)
def _spelled(heading: str) -> str:
    """Plain, with words parted where a capital runs them together, as in WindSpeedKnots."""
    heading = re.sub(r"(?<![A-Za-z])kN(?![a-z])", "kilonewton", heading)  # kn and KN are knots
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


def _in_brackets(text: str) -> list[str]:
    return re.findall(r"[(\[{]([^()\[\]{}]*)", text)


@lru_cache(maxsize=2**10)
def unit_in(text: str) -> Unit | None:
    """What is in brackets goes ahead of the rest. None if no unit is understood."""
    if is_rescaled(text):
        return None
    spelled = _spelled(text)
    sizeless = _SIZE.sub("", spelled)
    in_kw = [size[0] for size in _SIZE.finditer(spelled) if size[1] == "k"]  # the default anyway
    parts = (*_in_brackets(sizeless), sizeless, *in_kw)
    named = (unit for part in parts for unit in UNITS if _words(unit.pattern).search(part))
    unit = next(named, None)
    is_force = unit and unit.name == "knots" and re.search("thrust|torque|moment", spelled)
    return None if is_force else unit


def _where_units_stand(text: str) -> list[str]:
    return [*_in_brackets(text), *re.findall(r" in ([^()\[\]]+)$", text)]


def unknown_words_in(text: str) -> dict[str, str]:
    """Each part that stands where a unit would, and what is not understood of it."""
    unknown = {}
    for part in _where_units_stand(_spelled(text)):
        rest = part
        for harmless in (_SIZE, _REMARK, *SPEAKS_FOR.values()):
            rest = harmless.sub("", rest)
        if re.search(r"[^\W\d]|[%°]", rest):
            unknown[part.strip()] = rest
    return unknown


def unknown_unit_in(text: str, is_strict: bool = False) -> str | None:
    """What seems to be a unit, but is not understood. None if `unit_in` gives one.

    Args:
        is_strict: whether any unknown word counts, as where the file calls it a unit.
    """
    if unit_in(text):
        return None
    spelled = _spelled(text)
    rescaled = filter(_RESCALED.search, _where_units_stand(spelled))
    unknown = unknown_words_in(text).items()
    like_units = (part for part, rest in unknown if is_strict or _LIKE_A_UNIT.search(rest))
    # "Load 2021 MW avg" looks like a size too.
    sizes = (size[0] for size in _SIZE.finditer(spelled) if size[1])
    return next(chain(rescaled, like_units, sizes), None) or other_unit_in(text)


def other_unit_in(text: str) -> str | None:
    """What is surely a unit, wherever it stands, but not one that can be converted."""
    spelled = _spelled(text)
    if _RESCALED.search(spelled):
        return spelled
    other = _words(_OTHER_UNITS).search(_SIZE.sub("", spelled))
    return other[0] if other else None


def is_rescaled(text: str) -> bool:
    spelled = _spelled(text)
    return any(map(_RESCALED.search, (*_in_brackets(spelled), spelled)))


def is_qualifier(cell: str) -> bool:
    """Whether a cell holds only a unit or a height, as in a second row of headings."""
    bare = re.sub(r"(?:\*\*|\^)?[-−]1$", "", plain(cell).strip("()[] "))
    units = "|".join(unit.pattern for unit in UNITS)
    return bool(re.fullmatch(rf"{units}|{_OTHER_UNITS}|\d+(?:[.,]\d+)? ?m", bare))


def names_a_quantity(text: str) -> bool:
    return bool(unit_in(text)) or any(says(meaning, text) for meaning in _NAMES_VALUES)


def unit_named(text: str) -> Unit | None:
    """The unit that a user typed, if the text is that and nothing more."""
    return unit_in(text) if is_qualifier(text) else None


def height_in(heading: str) -> float | None:
    text = _spelled(heading)
    match = re.search(r"(\d+(?:[.,]\d+)?) ?m(?:et[er]{2}s?)?(?![a-z/]| s\b)", text) or re.match(
        r"(?:ws|si|[uv]|wind ?speed) ?([1-9]\d{1,2})(?: ?[(\[]| ms$|$)", text
    )
    return float(match[1].replace(",", ".")) if match else None
