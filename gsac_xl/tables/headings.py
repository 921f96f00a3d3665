"""What a column's heading means: which quantity, in what unit, and whether as a logarithm or turned round."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from gsac_xl import data
from gsac_xl.core import units
from gsac_xl.core.glossary import Quantity
from gsac_xl.core.words import fold

LONGEST_HEADING = 120
SPELLINGS = {
    "inhalation": "inhal",
    "inhaled": "inhal",
    "inh": "inhal",
    "ingestion": "oral",
    "vapor": "vapour",
    "henrys": "henry",
    "concentration": "conc",
}
FILLERS = frozenset(("the", "of", "in", "for"))
LOG = re.compile(r"(?<![^\W_])log(?:_?10)?_?", re.IGNORECASE)
TEMPERATURE = re.compile(r",? ?(?:\bat|@) ?\d+ ?(?:°|o|deg ?)?[CK]\b|\(\d+ ?°?[CK]\)", re.IGNORECASE)
NEGATION = re.compile(r"(?<![^\W_])(?:(?:non|not|no)[\W_]*(?=threshold|organic)|in(?=organic))", re.IGNORECASE)
UNSEEN = re.compile(r"‰|^[-−] ?log", re.IGNORECASE)  # signs that change the meaning, yet are no part of a word
BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^][]*\]")
ANSWERS = frozenset(("", "y n", "yes no", "yes or no", "y or n", "true false", "1 0", "0 1", "1 yes", "1 yes 0 no"))


@dataclass(frozen=True)
class Meaning:
    quantity: Quantity
    unit: str | None = None  # as written; None if the heading has none
    logs: int = 0  # 1 where the column holds the quantity's logarithm; -1 where the quantity is the column's
    inverted: bool = False

    @property
    def fits(self) -> bool:
        return self.unit is None or unit_fits(self.unit, self.quantity)


class _Entry(NamedTuple):
    rank: int  # lowest wins: a caller's alias, a name, a synonym, a label
    quantity: Quantity
    letters: str
    is_log: bool
    unit: str | None  # that the name itself states, as depth_cm does


def is_fraction(quantity: Quantity) -> bool:
    return quantity.unit in ("%", "kg/kg") or (not quantity.unit and quantity.interval.high <= 1)


def unit_fits(unit: str, quantity: Quantity) -> bool:
    if units.spell(unit) == "%" and not quantity.unit:
        return is_fraction(quantity)
    return units.factor(unit, quantity.unit) is not None or units.offset(unit, quantity.unit) is not None


@cache
def _synonyms() -> dict[str, list[str]]:
    return {row["name"]: row["headings"].split("|") for row in data.rows("headings.csv")}


def _keys(text: str) -> tuple[str, str]:
    """Two forms under which headings compare equal: words in any order, and letters with no spaces."""
    words = [SPELLINGS.get(word, word) for word in fold(re.sub(r"['’`]s\b", "", text)).split()]
    words = [word for word in words if word not in FILLERS]
    return " ".join(sorted(words)), "".join(words)


def _unit_endings(text: str) -> Iterator[tuple[str, str]]:
    """Ways to split off a unit that has no brackets: Koc L/kg, depth_m, criterion_mg_kg."""
    for gap in re.finditer(r"[ _,:/-]+|(?=%)", text):
        words, unit = text[: gap.start()], text[gap.end() :]
        if re.fullmatch(r"[^\W_]+(?:[ _][^\W_]+)+", unit) and "per" not in unit.lower():
            unit = re.sub("[ _]", "/", unit)
        unit = unit.replace("_", " ")
        if units.is_unit(unit) or fold(unit) in ("fraction", "dimensionless", "unitless"):
            yield words, unit


def _splits(text: str) -> Iterator[tuple[str, str | None]]:
    """Ways to part the words from the unit, likeliest first."""
    if "%" not in text:  # the comparison of words would not see it
        yield text, None
    for bracket in reversed(list(BRACKETS.finditer(text))):
        words = f"{text[: bracket.start()]} {text[bracket.end() :]}"
        if "%" not in words:
            yield words, bracket[0][1:-1].strip() or None
    yield from _unit_endings(text)
    if text.count("%") == 1:
        yield text.replace("%", " "), "%"


class Vocabulary:
    """The headings that one kind of table understands."""

    def __init__(self, quantities: Iterable[Quantity], aliases: Mapping[str, str]) -> None:
        self.quantities = {quantity.name: quantity for quantity in quantities}
        self._entries: dict[str, list[_Entry]] = {}
        self._spellings: dict[str, str] = {}
        self._meanings: dict[str, list[Meaning]] = {}
        for alias, name in aliases.items():
            if name in self.quantities:
                self._add(0, alias, self.quantities[name])
        for name, quantity in sorted(self.quantities.items()):
            stem = self._add(1, name, quantity)
            for synonym in _synonyms().get(stem, ()):
                self._add(2, synonym, quantity)
            self._add(3, BRACKETS.sub("", quantity.label), quantity)

    def _add(self, rank: int, text: str, quantity: Quantity) -> str:
        """Returns the text without the unit that it ends in, if it does."""
        forms: list[tuple[int, str, str | None]] = [(rank, text, None)]
        for words, unit in _splits(text):
            if rank < 2 and unit and quantity.unit and unit_fits(unit, quantity):
                forms = [(rank, text, unit), (rank + 2, words, None)]
                break
        for place, words, unit in forms:
            self._spellings.setdefault(fold(words), quantity.name)
            bare, logs = LOG.subn("", words)
            keys = _keys(bare)
            for key in keys:
                self._entries.setdefault(key, []).append(_Entry(place, quantity, keys[1], bool(logs), unit))
        return forms[-1][1]

    def meanings(self, heading: object) -> list[Meaning]:
        """Empty for an unknown heading, and several for one that could be either."""
        if not isinstance(heading, str) or len(heading) > LONGEST_HEADING or UNSEEN.search(heading):
            return []
        if heading not in self._meanings:
            text = TEMPERATURE.sub("", " ".join(unicodedata.normalize("NFKC", heading).split())).rstrip(" *†:")
            turned, negations = NEGATION.subn("", text)
            self._meanings[heading] = self._look_up(text, False) or (
                self._look_up(turned, True) if negations == 1 else []
            )
        return self._meanings[heading]

    def _look_up(self, text: str, inverted: bool) -> list[Meaning]:
        bare, logs = LOG.subn("", text)
        for words, unit in _splits(bare):
            ranked: dict[tuple[bool, int, int, bool], dict[str, Meaning]] = {}
            any_order, in_order = _keys(words)
            for entry in [*self._entries.get(any_order, ()), *self._entries.get(in_order, ())] if in_order else ():
                meaning = Meaning(entry.quantity, unit or entry.unit, bool(logs) - entry.is_log, inverted)
                if sensible := _if_sensible(meaning):
                    order = (not sensible.fits, abs(sensible.logs), entry.rank, entry.letters != in_order)
                    ranked.setdefault(order, {})[entry.quantity.name] = sensible
            if ranked:
                return list(ranked[min(ranked)].values())
        return []

    def nearest(self, heading: str) -> str:
        words = fold(BRACKETS.sub("", heading[:LONGEST_HEADING]))
        return self._spellings[get_close_matches(words, self._spellings, n=1, cutoff=0)[0]]


def _if_sensible(meaning: Meaning) -> Meaning | None:
    kind = meaning.quantity.kind
    if (meaning.inverted and kind != "flag") or (meaning.logs and kind != "number"):
        return None
    if kind == "number":
        return meaning
    # Brackets after a question could turn it round, as (0 = yes) would.
    if kind == "flag" and meaning.unit and (fold(meaning.unit) not in ANSWERS or "%" in meaning.unit):
        return None
    return Meaning(meaning.quantity, inverted=meaning.inverted)
