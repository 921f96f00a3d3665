"""The criteria that results are compared with, and which of several sources gives each."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from gsac_xl.assessment import clea, library
from gsac_xl.screening.determinands import Determinand, Register
from gsac_xl.screening.rows import listed, one_line

DERIVED, C4SL = "derived", "c4sl"
DEFAULT_SOURCES = (DERIVED, C4SL)
SUPPLIED = "as supplied"


@dataclass(frozen=True)
class Criterion:
    value: float  # mg/kg; infinite where no concentration is too high
    origin: str
    status: str
    som: float | None = None  # the organic matter that it was set for, if that matters to it
    saturation: float = math.nan
    remark: str = ""

    def __str__(self) -> str:
        return one_line(f"{self.origin} ({self.status})")


@dataclass
class Source:
    """One source's criteria for one land use."""

    name: str
    criteria: dict[Determinand, list[Criterion]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, entries: Iterable[tuple[str, str, Criterion]], register: Register) -> None:
        """Each entry is a substance's name and CAS number, with a criterion."""
        repeated = []
        for substance, cas, criterion in entries:
            identity = register.identify(substance, cas)
            name, known = identity.determinand.name, self.criteria.setdefault(identity.determinand, [])
            if identity.doubt:
                self.notes.append(f"{self.name}: {identity.doubt}. Its criterion is used for {name}.")
            if any(each.som == criterion.som and each.value != criterion.value for each in known):
                repeated.append(name)
            known.append(criterion)
        if repeated:
            self.notes.append(f"{self.name} has more than one value for {listed(repeated)}: the lowest is used.")

    def at(self, determinand: Determinand, som: float) -> Criterion | None:
        """The value for the most organic matter that the site has. More would be less protective."""
        usable = [each for each in self.criteria.get(determinand, ()) if each.som is None or each.som <= som]
        return min(usable, key=lambda each: (-(each.som or 0), each.value), default=None)


def derived(land_use: str, som: float, register: Register) -> Source:
    """Uncapped CLEA criteria for the library's substances."""
    assessment = clea.assess(library.records(), [land_use], {"som": som})
    source = Source(DERIVED, notes=[clea.CAUTION, library.CAUTION])
    columns = map(assessment.per_case, ("substance", "cas", "criterion", "c_sat", "status"))
    for name, cas, value, saturation, status in zip(*columns, strict=True):
        criterion = Criterion(value, f"{DERIVED}, {som:g} % SOM", status, som, saturation)
        source.criteria[register.identify(name, cas).determinand] = [criterion]
    return source


@dataclass
class Criteria:
    """Sources in order of preference."""

    sources: Sequence[Source]
    som: float
    library: Source  # gives the saturation limit where the chosen source does not

    def find(self, determinand: Determinand) -> Criterion | None:
        """A mixture with no criterion of its own is all counted as its most harmful member."""
        if own := self._own(determinand):
            return own
        found = {member.name: criterion for member in determinand.members if (criterion := self._own(member))}
        if not found:
            return None
        lowest = min(found, key=lambda name: found[name].value)
        missing = [member.name for member in determinand.members if member.name not in found]
        remark = f"all counted as {lowest}" + (f"; no criterion for {', '.join(missing)}" if missing else "")
        return replace(found[lowest], origin=f"{lowest} in {found[lowest].origin}", remark=remark)

    def _own(self, determinand: Determinand) -> Criterion | None:
        criterion = next(filter(None, (source.at(determinand, self.som) for source in self.sources)), None)
        if criterion and math.isnan(criterion.saturation):
            return replace(criterion, saturation=self.saturation(determinand))
        return criterion

    def saturation(self, determinand: Determinand) -> float:
        known = [self.library.at(each, self.som) for each in (determinand, *determinand.members)]
        return min((each.saturation for each in known if each and each.saturation > 0), default=math.nan)

    def passed_over(self, determinand: Determinand) -> str:
        """Says so if a preferred source has this substance only for more organic matter than the site has."""
        for source in self.sources:
            if source.at(determinand, self.som):
                break
            for each in (determinand, *determinand.members):
                if each in source.criteria and not source.at(each, self.som):
                    least = min(criterion.som or 0 for criterion in source.criteria[each])
                    return f"the value in {source.name}, for {least:g} % organic matter, is not used at {self.som:g} %"
        return ""

    @property
    def determinands(self) -> list[Determinand]:
        return [determinand for source in self.sources for determinand in source.criteria]
