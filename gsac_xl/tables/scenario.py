"""What a user asks to have assessed: substances, land uses, a soil and a building, each by name or from a table."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from gsac_xl.assessment import clea, distributions, land_uses, library, sniffer
from gsac_xl.assessment.cases import Assessment, names, parse_land_uses
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.uncertainty import Plan
from gsac_xl.core.bundled import LookupTable
from gsac_xl.core.checks import BadValue
from gsac_xl.core.ops import is_yes
from gsac_xl.errors import InputError
from gsac_xl.models import clea_steps, sniffer_steps
from gsac_xl.tables.layout import REMARK_WORDS
from gsac_xl.tables.reader import Table, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
LAND_USE_HEADINGS = {
    "land use": "land_use_name",
    "name": "land_use_name",
    "building": "building_name",
    "status": "land_use_status",
}
DISTRIBUTION_HEADINGS = {
    **dict.fromkeys(("parameter", "variable"), "input"),
    **dict.fromkeys(("std", "stdev", "std dev"), "sd"),
    **dict.fromkeys(("gm", "geomean"), "geometric_mean"),
    **dict.fromkeys(("gsd", "geometric standard deviation"), "geometric_sd"),
    "min": "minimum",
    "max": "maximum",
    "most likely": "mode",
}


def is_file(text: str) -> bool:
    """Whether this is meant as a file rather than a name, so that a missing file is reported as one."""
    return text.casefold().endswith(TABLE_SUFFIXES) or os.path.isfile(text)


def _refuse_unknown(table: Table) -> None:
    """For tables in which a misspelt column would leave a bundled value in force, or a limit out."""
    if table.unknown:
        raise InputError(table.unknown[0].replace(" and is not used", ""))


@dataclass
class Scenario:
    substances: Sequence[str]
    whole_library: bool
    land_uses: Sequence[str]
    settings: Mapping[str, object]
    warnings: list[str] = field(default_factory=list)  # from reading the tables
    notes: list[str] = field(default_factory=list)

    def by_clea(self, soil: str | None = None, building: str | None = None, without: Sequence[str] = ()) -> Assessment:
        with self._explained():
            records = self.records(clea.COLUMNS)
            settings = clea.switched_off(without)
            if clash := settings.keys() & self.settings.keys():
                raise InputError(f"--without and --set both give {min(clash)}")
            settings |= self._site("soil", soil, clea_steps.SOILS, optional=["som"])
            settings |= self._site("building", building, land_uses.BUILDINGS)
            return self._noted(clea.assess(records, self._land_uses(), settings | dict(self.settings)))

    def by_sniffer(self) -> Assessment:
        with self._explained():
            chosen = parse_land_uses(self.land_uses)
            records = self.records({*sniffer_steps.MODEL.input_names, *sniffer.CLEA_ONLY, "solubility"}, organic=True)
            return self._noted(sniffer.assess(library.as_set(records, self.settings), chosen, self.settings))

    def plan(self, path: Path, draws: int, seed: int) -> Plan:
        table = read_table(
            path,
            (),
            aliases=DISTRIBUTION_HEADINGS,
            required=("input", "distribution"),
            extra=distributions.COLUMNS,
            ignored=REMARK_WORDS,
        )
        _refuse_unknown(table)
        self.warnings += table.warnings
        return Plan(table.records, draws, seed)

    def records(self, known: Collection[str], *, organic: bool = False) -> list[Record]:
        """With `organic`, the whole library means its organic substances."""
        named = [each for each in self.substances if not is_file(each)]
        if self.whole_library:
            left_out = [each for each in library.records() if organic and not is_yes(each.values["organic"])]
            named[:0] = [each.values["substance"] for each in library.records() if each not in left_out]
            if left_out:
                self.notes.append(f"Left out, as the method is for organic substances only: {names(left_out)}.")
        own = [row for each in self.substances if is_file(each) for row in self._read(each, known)]
        records, notes = library.merge(library.pick(named), own)
        self.notes += notes
        return records

    def _read(self, name: str, known: Collection[str], ignored: Collection[str] = ()) -> list[Record]:
        table = read_table(Path(name), known, ignored=ignored)
        self.warnings += table.warnings
        return table.records

    def _land_uses(self) -> list[str | Record]:
        own = [land_use for each in self.land_uses if is_file(each) for land_use in self._own_land_uses(each)]
        named = [each for each in self.land_uses if not is_file(each)]
        return [*(parse_land_uses(named) if named or not own else ()), *own]

    def _own_land_uses(self, name: str) -> list[Record]:
        table = read_table(Path(name), land_uses.COLUMNS, aliases=LAND_USE_HEADINGS, ignored=REMARK_WORDS)
        _refuse_unknown(table)
        self.warnings += table.warnings
        return [land_uses.define(row) for row in table.records]

    def _site(
        self, kind: str, choice: str | None, table: LookupTable, optional: Sequence[str] = ()
    ) -> dict[str, object]:
        if choice is None:
            return {}
        if not is_file(choice):
            return land_uses.named(table, kind, choice)
        row, *others = self._read(choice, [*table.columns, *optional], ignored=(kind, "name", *REMARK_WORDS))
        if others:
            raise InputError(f"{choice} must describe one {kind}, and has {1 + len(others)}")
        if missing := [name for name in table.columns if name not in row.values]:
            raise row.locate(BadValue(missing[0], None, f"a {kind} needs all of {', '.join(table.columns)}"))
        self.notes.append(f"The {kind} is as given in {choice}.")
        return dict(row.values)

    def _noted(self, assessment: Assessment) -> Assessment:
        assessment.notes[:0] = [*self.warnings, *self.notes]
        return assessment

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """An unknown column is often why a value is missing, so an error carries the tables' warnings."""
        try:
            yield
        except InputError as error:
            raise InputError(" ".join([f"{error}.", *self.warnings]) if self.warnings else str(error)) from None
