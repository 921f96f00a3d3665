"""Running a model for several substances, one receptor and one site."""

from collections.abc import Collection, Mapping, Sequence

from gsac_xl.assessment.cases import Assessment, check_settings
from gsac_xl.assessment.records import Record
from gsac_xl.core.bundled import STATUSES, Default
from gsac_xl.core.checks import BadValue, show
from gsac_xl.core.glossary import plain
from gsac_xl.core.model import Model
from gsac_xl.errors import InputError


def _giver(records: Sequence[Record], name: str) -> Record | None:
    """The record that gives a value which holds for all of them. It may be given once, or repeated."""
    givers = [record for record in records if name in record.values]
    for other in givers[1:]:
        if other.values[name] != givers[0].values[name]:
            requirement = (
                f"{givers[0].origin} gives {show(givers[0].values[name])}, and one value holds for every substance. "
                "Use a file for each receptor and site"
            )
            raise other.locate(BadValue(name, other.values[name], requirement))
    return givers[0] if givers else None


def assess(
    model: Model, records: Sequence[Record], shared: Collection[str] = (), settings: Mapping[str, object] | None = None
) -> Assessment:
    """One case for each record. The `shared` inputs have one value for all; `settings` replace a record's values."""
    settings = settings or {}
    check_settings(model, settings)
    givers = {name: giver for name in shared if name not in settings and (giver := _giver(records, name))}
    substances = [record for record in records if record.values.keys() - set(shared)]
    if not substances:
        raise InputError(f"{records[0].origin} names no substance")
    given: dict[str, object] = {name: giver.values[name] for name, giver in givers.items()}
    for name in model.input_names:
        if name not in shared:
            given[name] = [record.values.get(name) for record in substances]
    try:
        values = model.run(given | dict(settings))
    except BadValue as error:
        if error.name in settings:
            raise InputError(f"{error.name} {error.complaint}") from None
        raise givers.get(error.name, substances[error.index[0] if error.index else 0]).locate(error) from None
    replaced = [name for name in settings if any(name in record.values for record in records)]
    notes = [f"{name} = {settings[name]} replaces the file's value." for name in replaced]
    return Assessment(model, values, len(substances), notes)


def default_notes(assessment: Assessment, names: Collection[str]) -> list[str]:
    """Which of these inputs stand at a default that is not a published value."""
    by_status: dict[str, list[str]] = {}
    for spec in assessment.model.inputs:
        default = spec.default
        if spec.name not in names or not isinstance(default, Default) or default.status == "published":
            continue
        if assessment.values[spec.name] == default:
            by_status.setdefault(default.status, []).append(f"{spec.name} {plain(default)}")
    return [f"Defaults in use ({STATUSES[status]}): {', '.join(used)}." for status, used in by_status.items()]
