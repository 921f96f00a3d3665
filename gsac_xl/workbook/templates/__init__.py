"""One module per template. Each has `example() -> Book`, and the first line of its docstring describes it.

Nothing heavy is imported here, because `gsac new --help` lists the templates.
"""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from gsac_xl.errors import InputError

if TYPE_CHECKING:
    from gsac_xl.workbook.book import Book

NOT_CALCULATIONS = ("functions", "selftest")  # these show and test the cell functions


def names() -> list[str]:
    return [
        module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")
    ]


def description(name: str) -> str:
    """Read from the file, because importing the module would load NumPy."""
    with Path(__file__).with_name(f"{name.replace('-', '_')}.py").open(encoding="utf-8") as source:
        return source.readline().strip().strip('"')


def example(name: str) -> "Book":
    if name not in names():
        raise InputError(f"there is no template {name!r}; choose from {', '.join(names())}")
    book: Book = import_module(f"{__name__}.{name.replace('-', '_')}").example()
    return book
