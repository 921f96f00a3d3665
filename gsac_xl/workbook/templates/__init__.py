"""One module per template. Each has `example() -> Book`, and the first line of its docstring describes it."""

import pkgutil
from importlib import import_module

from gsac_xl.errors import InputError
from gsac_xl.workbook.book import Book


def names() -> list[str]:
    return [
        module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")
    ]


def example(name: str) -> Book:
    if name not in names():
        raise InputError(f"there is no template {name!r}; choose from {', '.join(names())}")
    book: Book = import_module(f"{__name__}.{name.replace('-', '_')}").example()
    return book
