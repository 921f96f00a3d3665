"""What regenerating or checking one workbook found, in words."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gsac_xl.core.checks import show
from gsac_xl.workbook.cells import CellError
from gsac_xl.workbook.regeneration.references import Address
from gsac_xl.workbook.regeneration.worksheet import Saved

MOST_LISTED = 10
MOST_STALE = 20  # one changed input makes hundreds of values stale
CHECK_FAILED = "failed"


@dataclass
class Outcome:
    faults: list[str] = field(default_factory=list)  # what was wrong: regeneration puts it right, a check fails on it
    stale: list[tuple[Address, Saved, Saved]] = field(default_factory=list)  # what is saved, and what should be
    unsaved: list[Address] = field(default_factory=list)  # formulas with no saved value
    changes: list[str] = field(default_factory=list)  # what was asked for, and the results that moved
    notes: list[str] = field(default_factory=list)
    skipped: str = ""  # why the file was neither regenerated nor audited
    edited: bool = False
    written: Path | None = None
    backup: Path | None = None

    def verdict(self, *, check: bool) -> str:
        if self.skipped:
            return "not audited" if check else "skipped"
        if check:
            return CHECK_FAILED if self.faults or self.stale or self.unsaved else "passed"
        return "regenerated" if self.written and self.edited else "up to date"

    def lines(self, path: Path, *, check: bool) -> list[str]:
        heading = f"{path}: {self.verdict(check=check)}" + (f": {self.skipped}" if self.skipped else "")
        if check:
            details = list(self.faults)
            for address, *values in self.stale[:MOST_STALE]:
                details.append("{} is saved as {}, but should be {}".format(address, *shown_apart(*values)))
            if len(self.stale) > MOST_STALE:
                details.append(f"and {len(self.stale) - MOST_STALE} more stale values")
            if self.unsaved:
                details.append(f"No value is saved in {listed(self.unsaved, 3)}")
        else:
            details = [*(f"Restored: {fault}" for fault in self.faults), *self.changes]
            if (self.stale or self.unsaved) and not details:
                details.append("Saved values were renewed, and no result moved")
            if self.written not in (None, path):
                details.append(f"Wrote {self.written}")
            if self.backup:
                details.append(f"Backup: {self.backup}")
        return [heading, *(f"  {detail}" for detail in details)]


def shown(value: Saved, figures: int = 6) -> str:
    if isinstance(value, CellError):
        return value.text
    return show(float(f"{value:.{figures}g}") if isinstance(value, float) else value)


def shown_apart(old: Saved, new: Saved) -> tuple[str, str]:
    """Two values, with enough figures to tell them apart."""
    for figures in (6, 12):
        if shown(old, figures) != shown(new, figures):
            return shown(old, figures), shown(new, figures)
    return repr(old), repr(new)


def listed(items: Sequence[object], most: int = MOST_LISTED) -> str:
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most} more" if len(items) > most else "")
