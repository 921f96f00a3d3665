"""Soil assessment criteria for human health.

Every cell function is importable from here under its lower-case name: asc_ding, vf_samb, da_event, gac_aip and more.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from gsac_xl.errors import InputError as InputError
from gsac_xl.version import VERSION

__version__ = VERSION


def _functions() -> dict[str, Any]:
    # Loaded on first use, so that `gsac --help` does not wait for NumPy.
    return dict(import_module("gsac_xl.assessment.catalogue").functions())


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return ["InputError", *_functions()]
    # `from gsac_xl import data` asks here first, and must not load the functions.
    if not name.startswith("_") and find_spec(f"gsac_xl.{name}") is None and name in _functions():
        globals()[name] = _functions()[name]
        return globals()[name]
    raise AttributeError(f"module 'gsac_xl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_functions()})
