"""Bundled defaults and look-up tables, each with its status."""

from dataclasses import dataclass
from typing import Self

from gsac_xl import data
from gsac_xl.core.expr import Column, Value
from gsac_xl.core.ops import lookup

STATUSES = {
    "published": "printed in the source document",
    "cross-checked": "model-recalled, and agrees with a published figure",
    "recalled": "model-recalled and not compared with the primary document",
    "inferred": "worked back from the source's results",
    "fitted": "chosen so that a published result is reproduced",
    "assumed": "our choice, where the source is silent",
}


class Default(float):
    """A default value that remembers how far it can be trusted."""

    status: str
    source: str

    def __new__(cls, value: float, status: str = "assumed", source: str = "") -> Self:
        if status not in STATUSES:
            raise RuntimeError(f"Unknown status {status!r}.")
        default = super().__new__(cls, value)
        default.status, default.source = status, source
        return default


def load_defaults(name: str) -> dict[str, Default]:
    rows = data.rows(f"defaults/{name}.csv")
    return {row["name"]: Default(float(row["value"]), row["status"], row["source"]) for row in rows}


@dataclass(frozen=True)
class LookupTable:
    """Parameters by key (land use, say). Its file has a row per parameter and a column per key."""

    keys: Column
    columns: dict[str, Column]
    statuses: dict[str, str]

    @classmethod
    def load(cls, name: str) -> Self:
        rows = data.rows(f"{name}.csv")
        prefix = name.replace("-", "_")
        keys = tuple(heading for heading in rows[0] if heading not in ("name", "status"))
        columns = {
            row["name"]: Column(f"{prefix}_{row['name']}", tuple(_entry(row[key]) for key in keys)) for row in rows
        }
        return cls(Column(f"{prefix}_keys", keys), columns, {row["name"]: row["status"] for row in rows})

    def get(self, name: str, key: Value) -> Value:
        return lookup(key, self.keys, self.columns[name])

    def offers(self, name: str, key: Value) -> Value:
        """Whether a row of ones and zeros holds 1 for this key."""
        return self.get(name, key) > 0


def _entry(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
