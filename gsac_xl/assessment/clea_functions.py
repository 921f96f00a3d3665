"""Cell functions that rest on the substance library."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from gsac_xl.assessment import clea, land_uses, library
from gsac_xl.core.bundled import Default
from gsac_xl.core.checks import BadValue
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.quantities import Quantities
from gsac_xl.core.words import match_choice
from gsac_xl.models import clea_exposure, clea_steps

SOURCE = "CLEA (model-recalled, 2009) with the AIP"
GARDEN = land_uses.NAMES[0]
SOM = Default(1, "assumed")


@cache
def _prepared(substance: str, land_use: str) -> Mapping[str, Value]:
    """Checked inputs and the land use's sums, which no organic matter content changes."""
    given = {**library.get(substance).values, **land_uses.bundled(land_use).values}
    return vars(replace(clea_steps.MODEL, calculate=clea_exposure.calculate).run(given))


def _criteria(substance: str, land_use: str, som: Value) -> Value:
    q = Quantities(**{**_prepared(substance, land_use), "som": som})
    clea_steps.add_criteria(q)
    return q.criterion


def _results(cases: Iterable[tuple[Value, ...]]) -> Mapping[str, list[Value]]:
    """The columns of gsac criteria for each substance, land use and organic matter content."""
    records = [
        replace(library.get(name), values={**library.get(name).values, "land_use": use, "som": som})
        for name, use, som in cases
    ]
    return clea.report(clea.assess(records, land_uses.NAMES, {})).columns if records else {}


# A sheet asks about the same few cases from many cells, and again at each recalculation.
_one_criterion = lru_cache(maxsize=4096)(_criteria)
_one_result = lru_cache(maxsize=4096)(_results)


def _resolved(texts: Value, resolve: Callable[[str], str]) -> Value:
    """Each text in its standard spelling. An error says which element is at fault."""
    if isinstance(texts, str):
        return resolve(texts)
    texts = np.asarray(texts)
    known: dict[str, str] = {}
    for position, text in enumerate(flat := texts.ravel().tolist()):
        if text not in known:
            try:
                known[text] = resolve(text)
            except BadValue as error:
                index = tuple(map(int, np.unravel_index(position, texts.shape)))
                raise BadValue(error.name, error.value, error.requirement, index) from None
    return np.array([known[text] for text in flat], dtype=str).reshape(texts.shape)


def _substance(text: str) -> str:
    return str(library.get(text).values["substance"])


def _one_of(name: str, choices: tuple[str, ...], advice: str) -> Callable[[str], str]:
    def resolve(text: str) -> str:
        choice = match_choice(text, choices)
        if choice is None:
            raise BadValue(name, text, f"it must be {advice}")
        return choice

    return resolve


def _any_array(*arguments: Value) -> bool:
    return any(isinstance(each, np.ndarray) for each in arguments)


def _elements(*arguments: Value) -> tuple[list[tuple[Value, ...]], tuple[int, ...]]:
    if not _any_array(*arguments):
        return [arguments], ()
    arrays = np.broadcast_arrays(*arguments)
    return list(zip(*(array.ravel().tolist() for array in arrays), strict=True)), arrays[0].shape


def _as_array(entries: Iterator[Value], shape: tuple[int, ...]) -> Value:
    values = list(entries)
    return np.array(values, dtype=object if any(isinstance(each, str) for each in values) else float).reshape(shape)


@function(returns="criterion", source=SOURCE)
def gac_clea(substance: Value, land_use: Value = GARDEN, som: Value = SOM) -> Value:
    """CLEA criterion for a library substance in sandy loam, not capped at saturation. Model-recalled 2009 data:
    confirm before regulatory use. CLEA_RESULT gives its flags and data_status.

    >>> print(f"{gac_clea('naphthalene', 'allotments', som=6):.3g}")
    23.4
    """
    if not _any_array(substance, land_use, som):
        return _one_criterion(_substance(substance), land_use, som)
    substance, land_use, som = np.broadcast_arrays(_resolved(substance, _substance), land_use, som)
    pairs, shape = _elements(substance, land_use)
    groups: dict[tuple[Value, ...], list[int]] = {}
    for position, pair in enumerate(pairs):
        groups.setdefault(pair, []).append(position)
    criteria, soms = np.empty(len(pairs)), som.ravel()
    for (name, use), positions in groups.items():
        criteria[positions] = _criteria(name, use, soms[positions] if len(positions) > 1 else soms[positions[0]])
    return criteria.reshape(shape)


@function(returns="clea_result_value", source=SOURCE)
def clea_result(substance: Value, result_name: Value, land_use: Value = GARDEN, som: Value = SOM) -> Value:
    """Any column of gsac criteria for a library substance, such as capped_mg_kg, c_sat_mg_kg, flags or data_status.
    Model-recalled 2009 data: confirm before regulatory use.

    >>> print(f"{clea_result('naphthalene', 'c_sat_mg_kg', 'commercial', som=6):.3g}")
    432
    """
    advice = "a column of gsac criteria, such as capped_mg_kg, c_sat_mg_kg, flags or data_status"
    column = _resolved(result_name, _one_of("result_name", _result_columns(), advice))
    elements, shape = _elements(column, _resolved(substance, _substance), land_use, som)
    cases = {case: row for row, case in enumerate(dict.fromkeys(element[1:] for element in elements))}
    results = (_one_result if len(cases) == 1 else _results)(tuple(cases))
    return _as_array((results[element[0]][cases[element[1:]]] for element in elements), shape)


@cache
def _result_columns() -> tuple[str, ...]:
    return tuple(clea.report(clea.assess(library.records()[:1], [GARDEN], {})).columns)


@function(returns="property_value", source="The substance library (model-recalled, 2009)")
def substance_property(substance: Value, property_name: Value) -> Value:
    """A library substance's koc, henry, hcv_oral or other entry, in the unit that gsac substances shows; #N/A if blank.
    Model-recalled 2009 data: "status" says how far it is checked.

    >>> substance_property("benzene", "log_kow")
    2.13
    """
    names = tuple(library.columns())
    column = _resolved(property_name, _one_of("property_name", names, f"one of {', '.join(names)}"))
    elements, shape = _elements(_resolved(substance, _substance), column)
    found = {(name, key): library.entry(library.get(name), key) for name, key in set(elements)}
    return _as_array((math.nan if (entry := found[each]) is None else entry for each in elements), shape)
