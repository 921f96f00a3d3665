"""A row of a user's table, or of a bundled one, that remembers where it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gsac_xl.core.checks import BadValue
from gsac_xl.core.expr import Value
from gsac_xl.errors import InputError


@dataclass(frozen=True)
class Record:
    origin: str  # such as "site.csv, row 3"
    values: Mapping[str, Value]  # by glossary name, in the glossary's units; blanks are absent
    headings: Mapping[str, str] = field(default_factory=dict)  # every column of the table, as the user wrote it
    typed: Mapping[str, str] = field(default_factory=dict)  # the cell as it stood, where its value is a conversion
    across: str = "column"  # what a heading heads: a row, in a table that lies on its side

    def locate(self, error: BadValue) -> InputError:
        """The error again, naming the file, row and column."""
        if error.name in self.typed:
            error = BadValue(error.name, self.typed[error.name], error.requirement)
        if error.name in self.headings:
            return InputError(f"{self.origin}, {self.across} {self.headings[error.name]!r} {error.complaint}")
        if self.headings and error.value is None:
            return InputError(f"{self.origin}: there is no {self.across} {error.name!r}; {error.requirement}")
        return InputError(f"{self.origin}: {error.name} {error.complaint}")
