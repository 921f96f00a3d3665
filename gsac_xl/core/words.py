"""Words as people type them: land uses, yes and no, and other choices."""

import re
from functools import cache, lru_cache

from gsac_xl import data


def fold(text: str) -> str:
    """Text with its case, punctuation and spacing taken out of the comparison."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


@cache
def synonyms() -> dict[str, str]:
    return {fold(row["synonym"]): row["word"] for row in data.rows("synonyms.csv")}


@lru_cache(maxsize=1024)
def match_choice(text: str, choices: tuple[str, ...]) -> str | None:
    folded = fold(text)
    for choice in choices:
        if folded == fold(choice) or synonyms().get(folded) == choice:
            return choice
    return None
