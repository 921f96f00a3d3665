"""A laboratory's results as its file gives them, before any is interpreted."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from gsac_xl.core.glossary import plain
from gsac_xl.errors import InputError
from gsac_xl.tables.cas import restore_cas
from gsac_xl.tables.cells import BadCell, Notation

DECIMAL_POINT = Notation(".", ".,")
TOO_LONG = "the row has more cells than there are headings"
HEADER_ROWS = 40  # how far down a table's headings are looked for
# "TP1 0.5m", "TP1 (0.50)", "TP1 @ 2" and "TP1/0.2-0.4 m", but not "TP1/2" or "BH1.1".
NAME_WITH_DEPTH = re.compile(
    r"(.*?\d[a-z]?)(?:\s*(?:@|at )\s*|[\s(/_,-]+(?=\d+[.,]\d|\d+ ?m\b))(\d[\d.,]*(?: ?- ?[\d.,]+)? ?m?)\)?",
    re.IGNORECASE,
)


def as_text(cell: object) -> str:
    return "" if cell is None else plain(cell) if isinstance(cell, float) else str(cell)


def one_line(text: str) -> str:
    """Without control characters, which a chart's title or a formula's saved value cannot hold."""
    return re.sub(r"[\x00-\x1f]+", " ", text)


def listed(texts: Iterable[str], most: int = 6) -> str:
    """For a note. Semicolons, because substances have commas in their names."""
    unique = list(dict.fromkeys(texts))
    return "; ".join(unique[:most]) + (f"; and {len(unique) - most} more" if len(unique) > most else "")


def cas_text(cell: object) -> str:
    """A CAS number that is beyond repair is kept as it is, and the name alone then identifies the substance."""
    try:
        return "" if cell is None else restore_cas(cell)
    except BadCell:
        return as_text(cell)


@dataclass(slots=True)
class LabRow:
    """One result. The fields that may hold numbers are cells, as a Grid has them; the rest are text."""

    file: str
    place: str  # such as "line 12" or "cell C4"
    location: str = ""
    depth: object = None
    sample: str = ""
    name: str = ""
    code: str = ""
    code_meaning: str = ""  # what the file's own list of codes says
    cas: str = ""
    matrix: str = ""
    matrix_meaning: str = ""
    method: str = ""
    preparation: str = ""  # some laboratories show only here that a result is of leachate
    result_type: str = ""
    text: object = None  # the result as reported, such as "<0.1"
    value: object = None
    unit: str = ""
    qualifier: str = ""
    detect_flag: str = ""
    limit: object = None
    limit_unit: str = ""
    damage: str = ""  # why the row could not be split into the fields above
    notation: Notation = DECIMAL_POINT

    @property
    def lab_name(self) -> str:
        return self.name or self.code_meaning or self.code or self.cas

    @property
    def reported(self) -> str:
        return as_text(self.text) or f"{self.qualifier} {as_text(self.value)}".strip()

    def describe_sample(self, given: Mapping[str, object], depth_unit: str) -> None:
        """Take the sample's details from a table's cells, by the roles of their headings."""
        self.location = as_text(given.get("location"))
        self.sample = as_text(given.get("sample")) or as_text(given.get("lab_sample"))
        self.depth = given.get("depth")
        if self.depth is not None and depth_unit not in ("", "m") and as_text(self.depth)[-1].isdigit():
            self.depth = f"{as_text(self.depth)} {depth_unit}"
        if not self.matrix:
            self.matrix_meaning = as_text(given.get("sample_type"))


@dataclass
class LabFile:
    name: str
    rows: list[LabRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def name_samples(lab: LabFile, origin: str) -> None:
    """Give a location to each row of a table that names only its samples, or names each location only once."""
    has_locations = any(row.location for row in lab.rows)
    if lab.rows and not has_locations and not any(row.sample for row in lab.rows):
        raise InputError(f"{origin} does not say where its results are from; add a column or row headed Location")
    above, copied = "", 0
    for row in lab.rows:
        if not has_locations:
            row.location, row.sample = row.sample, ""
        elif not row.location and not row.damage and row.depth is not None and above:
            row.location, copied = above, copied + 1
        above = row.location
        if row.depth is None and (parts := NAME_WITH_DEPTH.fullmatch(row.location)):
            row.location, row.depth = parts.groups()
    if copied:
        lab.notes.append(f"{origin}: {copied} results with a depth but no location take the location before them.")
