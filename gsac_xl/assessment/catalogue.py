"""Every public function, found by importing the modules that may declare one."""

import pkgutil
from functools import cache
from importlib import import_module

from gsac_xl.core.function import REGISTRY, Function


@cache
def functions() -> dict[str, Function]:
    for package in ("gsac_xl.models", "gsac_xl.assessment"):
        for module in pkgutil.iter_modules(import_module(package).__path__):
            import_module(f"{package}.{module.name}")
    return dict(sorted(REGISTRY.items()))
