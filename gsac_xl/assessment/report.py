"""A table of results, ready to be printed or saved."""

from dataclasses import dataclass, field

from gsac_xl.core.expr import Value


@dataclass
class Report:
    """In `columns`, NaN or None is "does not apply" and infinity is "no limit"."""

    title: str
    columns: dict[str, list[Value]]
    shown: dict[str, str]  # the columns that a terminal shows, with their headings
    notes: list[str] = field(default_factory=list)

    @property
    def rows(self) -> list[dict[str, Value]]:
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]
