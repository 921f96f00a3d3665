"""Which substance a name, a CAS number or an AGS code stands for. A name that is merely close is never a match."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from gsac_xl import data
from gsac_xl.core.words import fold
from gsac_xl.tables.cas import is_cas

# Words about the analysis that laboratories add to a name. They do not change the substance.
DECORATION = re.compile(
    r"^(?:btex|pah|s?voc|metals?)\s*[-:–]\s*|\btotal\b|\bby\b.*|\bas (?:cn|cr|as|b|cd|hg|ni|pb|se)$|\bin soils?\b"
    r"|\b(?:aqua regia|acid|near) (?:extractable|soluble|extract|digest)\b"
    r"|\((?:icp|gc|ms|oes|fid|hs|ar|dry|dw|s?voc|pah|btex|low level|[\s/-])+\)"
)
CHROMIUM = re.compile(r"\b(?:chrom(?:ium|e)|cr)(?:\b|(?=vi\b|iii\b|[36]))")
VALENCES = {
    "chromiumvi": re.compile(r"hexaval|\bhex\b|(?:\b|(?<=cr)|(?<=chromium))(?:vi|6)\b"),
    "chromiumiii": re.compile(r"trival|(?:\b|(?<=cr)|(?<=chromium))(?:iii|3)\b"),
}
HYDROCARBON_BAND = re.compile(
    r"(?:(?:tph|eph|vph|cwg) )*(?:(ali|aro)(?:phatics?|matics?)? )?(?:(?:tph|eph|vph|cwg) )*"
    r"(?:e?c ?)?0?(\d+) (?:to )?(?:e?c ?)?0?(\d+)(?: (ali|aro)(?:phatics?|matics?)?)?(?: (?:eh|hs|cu|[12]d|al|ar))*"
)
SIMILAR = 0.85


@dataclass(eq=False)
class Determinand:
    name: str
    cas: str = ""
    members: list["Determinand"] = field(default_factory=list)  # of a mixture
    caution: str = ""  # shown when it has no criterion
    bundled: bool = False


@dataclass(frozen=True)
class Identity:
    """Where a name and a number disagree, `determinand` is the name's and `rival` the number's."""

    determinand: Determinand
    rival: Determinand | None = None
    doubt: str = ""


def parse_cas(text: str) -> str:
    """The CAS number in its usual form, or nothing if this is not one or its check digit is wrong."""
    number = text.strip().lstrip("0")
    return number if is_cas(number) else ""


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """One spelling for a name, whatever its punctuation and the laboratory's additions."""
    words = fold(DECORATION.sub(" ", unicodedata.normalize("NFKC", name).casefold().strip())) or fold(name)
    if CHROMIUM.search(words):
        valences = [key for key, pattern in VALENCES.items() if pattern.search(words)]
        if len(valences) == 1:
            return valences[0]
    if (band := HYDROCARBON_BAND.fullmatch(words)) and (kind := band[1] or band[4]):
        return f"{kind} {band[2]} {band[3]}"
    return "".join(word for word in words.split() if word != "and").replace("sulph", "sulf")


class Register:
    """The bundled substances, and every other that one run meets in its results or criteria."""

    def __init__(self) -> None:
        self._by_name: dict[str, Determinand] = {}
        self._by_number: dict[str, Determinand] = {}  # by CAS number or AGS code
        self._identities: dict[tuple[str, str, str], Identity] = {}
        rows = data.rows("determinands.csv")
        for row in rows:
            determinand = Determinand(row["substance"], row["cas"], caution=row["caution"], bundled=True)
            self._by_name |= {name_key(name): determinand for name in (row["substance"], *_split(row["names"]))}
            for number in (*_split(row["cas"]), *_split(row["codes"])):
                self._by_number.setdefault(number, determinand)
        for row in rows:
            members = [self._by_name[name_key(name)] for name in _split(row["members"])]
            self._by_name[name_key(row["substance"])].members = members
        for row in data.rows("substance-synonyms.csv"):
            if known := self._named(row["substance"]):
                self._by_name[name_key(row["synonym"])] = known

    def knows(self, name: str) -> bool:
        return self._named(name) is not None or parse_cas(name) in self._by_number

    def identify(self, name: str, cas: str = "", code: str = "") -> Identity:
        if (name, cas, code) not in self._identities:
            self._identities[name, cas, code] = self._identify(name, cas, code)
        return self._identities[name, cas, code]

    def _identify(self, name: str, given_cas: str, code: str) -> Identity:
        cas = parse_cas(given_cas) or parse_cas(code) or parse_cas(name)
        name = "" if parse_cas(name) else name
        number = cas or code.upper()
        named, numbered = self._named(name), self._by_number.get(number)
        if named is None and numbered is None:
            return Identity(self._add(name or cas or code or given_cas, cas))
        if named is None:
            assert numbered is not None
            spellings = [key for key, each in self._by_name.items() if each is numbered]
            if not name or get_close_matches(name_key(name), spellings, cutoff=SIMILAR):
                return Identity(numbered)
            return Identity(numbered, doubt=f"{name!r} is taken as {numbered.name} from its number, {number}, alone")
        if numbered is None and cas and not named.cas:
            named.cas, self._by_number[cas] = cas, named
        if numbered in (named, *named.members) or cas == named.cas != "" or (numbered is None and not cas):
            return Identity(named)
        if numbered is not None and named in numbered.members:
            return Identity(named)
        owner = f"that of {numbered.name}" if numbered else f"not its own, {named.cas}"
        return Identity(named, numbered, f"{name!r} has the number {number}, which is {owner}")

    def _named(self, name: str) -> Determinand | None:
        if found := self._by_name.get(name_key(name)):
            return found
        # "Chloroethene (vinyl chloride)" names one substance twice.
        if halves := re.fullmatch(r"(.+?)\s*\(([^()]+)\)", name.strip()):
            first, second = (self._by_name.get(name_key(half)) for half in halves.groups())
            return first if first is second else None
        return None

    def _add(self, name: str, cas: str) -> Determinand:
        determinand = Determinand(name, cas)
        if name_key(name):
            self._by_name[name_key(name)] = determinand
        if cas:
            self._by_number[cas] = determinand
        return determinand


def near_miss(determinand: Determinand, others: list[Determinand]) -> Determinand | None:
    """The one of `others` that an unrecognised name may have been meant for."""
    if determinand.bundled:
        return None
    key = name_key(determinand.name)
    keys = {name_key(other.name): other for other in others if not (other.cas and determinand.cas)}
    # Names that differ in their numbers are different isomers or fractions, not slips.
    alike = [each for each in keys if re.findall(r"\d+", each) == re.findall(r"\d+", key) and " " not in each]
    close = get_close_matches(key, alike, n=1, cutoff=SIMILAR)
    words = fold(determinand.name).split()
    return next((keys[each] for each in (*close, *words) if each in keys), None)


def _split(text: str) -> Iterator[str]:
    return filter(None, text.split("|"))
