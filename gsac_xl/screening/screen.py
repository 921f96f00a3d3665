"""Laboratory files against criteria, with every row accounted for."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gsac_xl import data
from gsac_xl.errors import InputError
from gsac_xl.models.soil import PURE_SUBSTANCE
from gsac_xl.screening import comparison, readings
from gsac_xl.screening.criteria import C4SL, DEFAULT_SOURCES, DERIVED, Criteria, Criterion, Source, derived
from gsac_xl.screening.criteria_table import read_criteria
from gsac_xl.screening.determinands import Determinand, Identity, Register, near_miss
from gsac_xl.screening.lab_files import read_lab_file
from gsac_xl.screening.readings import NOT_SOIL, UNREADABLE, LeftOut, Reading
from gsac_xl.screening.results import Filter, Omission, Result, Sample, Substance, matches
from gsac_xl.screening.rows import LabFile, LabRow, as_text, listed

SCREENED = "screened"
CATEGORIES = (SCREENED, comparison.NO_CRITERION, NOT_SOIL, UNREADABLE)
EVERY_SAMPLE = Filter()
C4SL_CAUTION = (
    "The Category 4 Screening Levels are model-recalled and have not been compared with Defra's document: "
    "confirm them before regulatory use."
)


@dataclass
class Screening:
    land_use: str
    som: float
    selection: Filter
    files: list[LabFile]
    criteria: Criteria
    results: list[Result] = field(default_factory=list)  # in the files' order
    omissions: list[Omission] = field(default_factory=list)
    substances: list[Substance] = field(default_factory=list)  # worst first
    doubts: list[str] = field(default_factory=list)  # about which substance a row is for

    def accounts(self) -> dict[str, Counter[str]]:
        """For each file, its number of rows in each of CATEGORIES."""
        counts: dict[str, Counter[str]] = {lab.name: Counter() for lab in self.files}
        for result in self.results:
            counts[result.row.file][SCREENED if result.criterion else comparison.NO_CRITERION] += 1
        for omission in self.omissions:
            counts[omission.row.file][omission.category] += 1
        return counts

    @property
    def samples(self) -> list[Sample]:
        """BH2 comes before BH10."""

        def order(sample: Sample) -> tuple[list[str], float]:
            parts = re.split(r"(\d+)", f"{sample.location} {sample.reference}".casefold())
            return [part.zfill(12) if part.isdigit() else part for part in parts], sample.depth or 0

        return sorted(dict.fromkeys(result.sample for result in self.results), key=order)


def screen(
    paths: Sequence[Path], land_use: str, som: float, sources: Sequence[str] = (), selection: Filter = EVERY_SAMPLE
) -> Screening:
    """Each of `sources` is "derived", "c4sl" or the path of a table."""
    register = Register()
    files = [read_lab_file(path, name, register) for path, name in _names(paths).items()]
    if not any(lab.rows for lab in files):
        raise InputError(f"{listed(map(str, paths))}: no soil results, as there are no rows in ERES, ELRG or CNMT")
    soil: list[tuple[LabRow, Reading, Identity]] = []
    omissions = []
    for row in (row for lab in files for row in lab.rows):
        try:
            soil.append((row, readings.read(row), register.identify(row.name or row.code_meaning, row.cas, row.code)))
        except LeftOut as why:
            omissions.append(Omission(row, why.category, why.reason))

    library = derived(land_use, som, register)
    chosen = [_source(name, land_use, library, register) for name in dict.fromkeys(sources or DEFAULT_SOURCES)]
    screening = Screening(land_use, som, selection, files, Criteria(chosen, som, library), omissions=omissions)
    _compare(screening, soil)
    _check_selection(screening)
    return screening


def _names(paths: Sequence[Path]) -> dict[Path, str]:
    """Files are known by their names alone unless two share one."""
    for path, count in Counter(path.resolve() for path in paths).items():
        if count > 1:
            raise InputError(f"{path.name} is given twice")
    uses = Counter(path.name for path in paths)
    return {path: path.name if uses[path.name] == 1 else str(path) for path in paths}


def _source(name: str, land_use: str, library: Source, register: Register) -> Source:
    if name.casefold() == DERIVED:
        return library
    if name.casefold() == C4SL:
        source = read_criteria(data.FOLDER / "c4sl.csv", C4SL, land_use, register)
        source.notes.append(C4SL_CAUTION)
        return source
    if not Path(name).exists():
        raise InputError(f"--criteria {name}: there is no such file; give a table, {DERIVED} or {C4SL}")
    return read_criteria(Path(name), Path(name).name, land_use, register)


def _compare(screening: Screening, soil: Sequence[tuple[LabRow, Reading, Identity]]) -> None:
    criteria = screening.criteria
    identities = dict.fromkeys(identity for _, _, identity in soil)
    chosen = {identity: _stricter(identity, criteria) for identity in identities}
    substances = {each: _substance(each, criteria) for each in dict.fromkeys(chosen.values())}
    doubts = {each: each.doubt + f"; screened as {chosen[each].name}" * bool(each.rival) for each in identities}
    screening.doubts = list(dict.fromkeys(filter(None, doubts.values())))
    locations: dict[str, str] = {}  # "TP 1" and "tp1" are one place
    for row, reading, identity in soil:
        substance = substances[chosen[identity]]
        depth = readings.depth_in_metres(row)
        location = locations.setdefault("".join(row.location.casefold().split()), row.location)
        reference = (
            "" if location and depth is not None else row.sample or as_text(row.depth) or row.place * (not location)
        )
        saturated = reading.detected and reading.amount > substance.saturation
        flags = [*_flags(row, reading, saturated), doubts[identity], substance.remark]
        sample = Sample(location, depth, reference)
        result = Result(
            row, sample, substance.determinand, reading, substance.criterion, saturated, list(filter(None, flags))
        )
        screening.results.append(result)
        if result.height > substance.highest.setdefault(sample, result).height:
            substance.highest[sample] = result

    _set_statuses(screening.results)
    selected = set(filter(screening.selection.selects, {result.sample for result in screening.results}))
    for substance in substances.values():
        for sample, result in substance.highest.items():
            result.counted = sample in selected
    screening.substances = sorted(substances.values(), key=lambda substance: substance.rank)


def _stricter(identity: Identity, criteria: Criteria) -> Determinand:
    """Where a name and a number disagree, the substance with the lower criterion."""

    def limit(determinand: Determinand) -> float:
        criterion = criteria.find(determinand)
        return criterion.value if criterion else math.inf

    return min(filter(None, (identity.determinand, identity.rival)), key=limit)


def _substance(determinand: Determinand, criteria: Criteria) -> Substance:
    criterion = criteria.find(determinand)
    remarks = [criteria.passed_over(determinand)]
    if criterion:
        remarks.append(criterion.remark)
    else:
        near = near_miss(determinand, criteria.determinands)
        remarks += [determinand.caution, f"not recognised; the nearest name is {near.name}" if near else ""]
    saturation = criterion.saturation if criterion else criteria.saturation(determinand)
    return Substance(determinand, criterion, "; ".join(filter(None, remarks)), saturation)


def _flags(row: LabRow, reading: Reading, saturated: bool) -> list[str]:
    conditions = {
        "above saturation: free product may be present": saturated,
        "more than the pure substance: check the unit": reading.amount > PURE_SUBSTANCE,
        "no upper bound, so never counted as below a criterion": reading.sign == ">",
        "no detection limit is given": not reading.detected and math.isnan(reading.amount),
        "the matrix is not recognised and is taken as soil": readings.has_unknown_matrix(row),
        "the depth is not understood": readings.has_unreadable_depth(row),
    }
    return [
        reading.conflict and f"conflict: {reading.conflict}",
        *(flag for flag, holds in conditions.items() if holds),
    ]


def _set_statuses(results: Sequence[Result]) -> None:
    def value(criterion: Criterion | None) -> float:
        return criterion.value if criterion else math.nan

    limits = np.array([value(result.criterion) for result in results])
    signs = np.array([result.reading.sign for result in results], dtype=str)
    amounts = np.array([result.reading.amount for result in results])
    statuses = comparison.status(signs, amounts, limits, ~np.isnan(limits))
    for result, status in zip(results, statuses.tolist(), strict=True):
        result.status = status


def _check_selection(screening: Screening) -> None:
    if not screening.results:
        return
    selection = screening.selection
    locations = dict.fromkeys(result.sample.location for result in screening.results)
    for pattern in (*selection.locations, *selection.excluded):
        if not any(matches(location, pattern) for location in locations):
            raise InputError(f"no soil result is from the location {pattern!r}; there are {listed(locations)}")
    if not any(result.counted for result in screening.results):
        raise InputError(f"no soil sample is {selection}")
