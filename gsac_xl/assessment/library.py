"""The substance library: found by name, synonym or CAS number, and overridden by a user's rows."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache

from gsac_xl import data
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.report import Report
from gsac_xl.core.checks import BadValue, check_value, is_blank
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, plain
from gsac_xl.core.words import fold

CAUTION = (
    "Library values are model-recalled and of 2009 vintage. Cross-checked ones reproduce a published criterion, but "
    "none has been compared with its primary document: confirm them before regulatory use."
)
IDENTITY = ("substance", "cas", "status")


@cache
def records() -> tuple[Record, ...]:
    """Every substance, in the library's order."""
    rows = data.rows("uk-substances.csv")
    headings = {heading.split()[0]: heading for heading in rows[0]}
    return tuple(
        Record(
            f"library, {row['substance']}",
            {name: check_value(GLOSSARY[name], row[key]) for name, key in headings.items() if not is_blank(row[key])},
            headings,
        )
        for row in rows
    )


def columns() -> list[str]:
    return list(records()[0].headings)


def entry(record: Record, name: str) -> float | str | None:
    """A value as a table shows it."""
    value = record.values.get(name)
    if value is None or isinstance(value, str):
        return value
    return ("yes" if value else "no") if GLOSSARY[name].kind == "flag" else float(value)


def synonyms(record: Record) -> list[str]:
    """Other names for a library substance. They are model-recalled."""
    return [name for name, substance in _synonyms().items() if substance == record.values["substance"]]


@cache
def _synonyms() -> dict[str, str]:
    return {row["synonym"]: row["substance"] for row in data.rows("substance-synonyms.csv")}


def _key(text: str) -> str:
    """Brackets, commas, hyphens and spaces vary with the writer, as do the leading zeros of a CAS number."""
    return fold(text).replace(" ", "").lstrip("0")


@cache
def _index() -> dict[str, Record]:
    return {
        _key(name): record
        for record in records()
        for name in (record.values["substance"], record.values["cas"], *synonyms(record))
    }


def find(name: str) -> Record | None:
    """The substance with this name, synonym or CAS number. A near miss is never a match."""
    return _index().get(_key(name))


def suggestions(name: str) -> list[str]:
    """Up to three library substances that may have been meant."""
    key = _key(name)
    near = get_close_matches(key, _index(), n=6, cutoff=0.8)
    if len(key) > 3:  # "total xylenes" suggests every isomer
        stems = {_key(each.values["substance"]): fold(each.values["substance"]).split()[-1] for each in records()}
        near += [other for other, stem in stems.items() if key in stem or stem in key]
    return list(dict.fromkeys(_index()[other].values["substance"] for other in near))[:3]


def get(name: str) -> Record:
    """As find(), but an unknown name is an error that carries the suggestions."""
    record = find(name)
    if record is None:
        near = suggestions(name)
        advice = f"did you mean {' or '.join(near)}?" if near else "gsac substances lists those that are"
        raise BadValue("substance", name, f"it is not in the library; {advice}")
    return record


def pick(names: Sequence[str]) -> list[Record]:
    """These substances, each once however many of its names are given."""
    return list({record.origin: record for record in map(get, names)}.values())


def counterpart(record: Record) -> Record | None:
    """The library's entry for a user's row: by its CAS number if it has one, else by its name."""
    name, cas = record.values.get("substance", ""), record.values.get("cas", "")
    by_name, by_cas = find(name), find(cas)
    if by_name and by_cas and by_name is not by_cas:
        raise record.locate(BadValue("cas", cas, f"that is {by_cas.values['substance']}'s number, not {name}'s"))
    return by_cas if cas else by_name


def overlay(record: Record) -> Record:
    """A user's row as it is assessed, with a status that says what is the library's and what is not.

    A table with an `organic` column defines its substances in full, and takes nothing from the library. One without
    lists changes: whatever it leaves blank or out is the library's.
    """
    original = counterpart(record)
    if original is None:
        return record
    if "organic" in record.headings or "organic" in record.values:
        if record.values.get("status") != original.values["status"]:
            return record
        # An exported row keeps the library's status, which does not cover what has been edited since.
        edited = [name for name in columns() if name not in IDENTITY and _differs(record, original, name)]
        return with_changes(record, edited)
    edited = [name for name in columns() if name in record.values and _differs(record, original, name)]
    merged = replace(record, values={**original.values, **record.values, "status": original.values["status"]})
    return with_changes(merged, [name for name in edited if name not in IDENTITY], record.values.get("status", ""))


def _differs(record: Record, original: Record, name: str) -> bool:
    ours, theirs = record.values.get(name), original.values.get(name)
    if isinstance(ours, float) and isinstance(theirs, float):
        return abs(ours - theirs) > 1e-12 * abs(theirs)  # a converted unit may move the last digit
    return bool(ours != theirs)


def with_changes(record: Record, names: Sequence[str], source: str = "") -> Record:
    """The record with a status that no longer vouches for these of its values."""
    if not names or "status" not in record.values:
        return record
    status = f"{record.values['status']}, but {', '.join(names)} as supplied" + (f" ({source})" if source else "")
    return replace(record, values={**record.values, "status": status})


def table(chosen: Sequence[Record]) -> Report:
    """A substance table to edit, which gsac criteria reads back."""
    headings = records()[0].headings
    entries = {heading: [entry(record, name) for record in chosen] for name, heading in headings.items()}
    shown = {
        headings["substance"]: "Substance",
        headings["cas"]: "CAS",
        headings["hcv_oral"]: "Oral HCV, mg/kg/day",
        headings["hcv_inhal"]: "Inhalation HCV, mg/kg/day",
        headings["status"]: "Status",
    }
    return Report("Substance library", entries, shown, [CAUTION])


def details(chosen: Sequence[Record]) -> Report:
    """Every entry of a few substances, in full and side by side."""
    names = columns()[1:]
    entries: dict[str, list[Value]] = {
        "Column": [*names, ""],
        "Meaning": [*(GLOSSARY[name].label for name in names), "Other names (model-recalled)"],
        "Unit": [*(GLOSSARY[name].unit for name in names), ""],
    }
    for record in chosen:
        values = [entry(record, name) for name in names]
        texts = [plain(value) if isinstance(value, float) else value or "" for value in values]
        entries[record.values["substance"]] = [*texts, "; ".join(synonyms(record))]
    return Report("Substance library", entries, {heading: heading for heading in entries})


def as_set(chosen: Sequence[Record], settings: Collection[str]) -> list[Record]:
    """The records with statuses that allow for values which are set for every case."""
    names = [name for name in columns() if name in settings and name not in IDENTITY]
    return [with_changes(record, names) for record in chosen]


def merge(chosen: Sequence[Record], own: Sequence[Record]) -> tuple[list[Record], list[str]]:
    """Library substances and a user's rows as one list in which the user's prevail, with notes that say so."""
    replaced = {original.origin for original in map(counterpart, own) if original is not None}
    merged = [record for record in chosen if record.origin not in replaced]
    notes = [
        f"Your table's {record.values['substance']} replaces the library's."
        for record in chosen
        if record.origin in replaced
    ]
    partial = [record for record in own if "organic" not in record.headings and counterpart(record)]
    if partial:
        notes.append(
            "A table with no organic column lists changes to library substances: "
            "the library supplies whatever it leaves blank or out."
        )
    merged += map(overlay, own)
    statuses = tuple({record.values["status"] for record in records()})
    if any(record.values.get("status", "").startswith(statuses) for record in merged):
        notes.append(CAUTION)
    return merged, notes
