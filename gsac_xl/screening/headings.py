"""What a heading in a table of results or criteria is for."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from gsac_xl.core import units
from gsac_xl.core.words import fold
from gsac_xl.screening.readings import to_mg_kg

_ID = r"(?: ?(?:id|identity|identifier|name|no|number|ref|reference|code))?"
CRITERION_WORDS = re.compile(r"criteri|\b(gacs?|gsac|ssac|s4uls?|c4sls?|sgvs?)\b|screening|guideline|threshold")

# Matched against the whole folded heading, in this order.
ROLES = {
    "location": rf"(?:(?:sample|sampling|exploratory|investigation) )?(?:loca(?:tion)?|(?:bore ?|trial )?hole|position"
    rf"|point|station|trial pit|bh|tp|bh tp|tp bh){_ID}|client sample location",
    "depth": r"(?:sample |samp )?(?:top |start )?depths?(?: (?:to |of )?(?:top|from|range))?(?: of sample)?"
    r"(?: m? ?bgl)?|(?:samp(?:le)? )?top|from",
    "sample": rf"(?:client |customer |field )?samp(?:les?)?{_ID}|id",
    "lab_sample": rf"lab(?:oratory)?(?: sample)?{_ID}(?<!lab name)(?<!lab)(?<!laboratory)|\w+ sample (?:id|no|number)",
    "matrix": r"(?:sample )?(?:matrix|medium|media)(?: type| code)?|e\w+ matx|cnmt ttyp",
    "sample_type": r"samp(?:le)? type",
    "name": r"(?:substance|determin[ae]n[dt]|analyte|contaminant|chemical|compound|(?:analytical |test )?parameter)s?"
    r"(?: name| of concern| soil analysis)?|name|(?:eres|elrg|cnmt) name",
    "cas": r"(?:cnmt )?cas(?: ?(?:no|number|rn|registry number))?",
    "code": r"(?:determinand |ags |eres |elrg )?code|cnmt type",
    "text": r"(?:reported |test |lab )?(?:results?|concentrations?|conc)(?: text)?|e\w+ rtxt|cnmt resl",
    "value": r"(?:result |numeric |measured |reported )?value|amount|e\w+ rval",
    "unit": r"(?:results? )?units?(?: of measure(?:ment)?)?|uom|e\w+ runi|cnmt unit",
    "qualifier": r"(?:result |lab )?(?:qualifier|prefix|operator|sign)s?|qual|flag|e\w+ [il]qlf",
    "detect_flag": r"detect flag|e\w+ detf",
    "detected": r"detect(?:ed)?",
    "limit": r"(?:method |reporting )?(?:detection|reporting) limit|limit of (?:detection|reporting)|lo[dqr]|m?[dr]l"
    r"|e\w+ rdlm|cnmt lim",
    "method": r"(?:test |analytical )?method(?: ref| code)?|sop|(?:eres|elrg|cnmt) meth",
    "result_type": r"result type|e\w+ rtcd",
    "summary": r"(?:max(?:imum)?|min(?:imum)?|mean|average|median|count|(?:grand )?totals?|sum)(?: value)?"
    r"|(?:no|number) of .*|(?:.* )?ucl\d*(?: .*)?|(?:.* )?exceed\w*",
    "coordinate": r"(?:ea|nor)(?:st|th)ings?|[xy]|(?:ground )?level|(?:depth (?:to )?)?(?:base|bottom|to)(?: depth)?",
    "other": r"(?:.* )?(?:date|time)(?: .*)?|(?:.* )?(?:description|comments?|remarks?)|notes?|strat(?:a|um)|geology"
    r"|soil type|accred\w*(?: status)?|status|project|site",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in ROLES.items()}


@lru_cache(maxsize=8192)
def split_unit(heading: str) -> tuple[str, str]:
    """The words and the unit of "Lead (mg/kg)", "Lead, mg/kg", "lead_mg_kg" and the like."""
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    if snake := re.fullmatch(r"(.+?)_(?:([mnu]g)_(?:per_)?(kg|l)|(m|cm|percent))", text, re.IGNORECASE):
        return snake[1], snake[4] or f"{snake[2]}/{snake[3]}"
    for bracket in re.finditer(r"[(\[]([^()\[\]]+)[)\]]", text):
        if _is_unit(bracket[1]):
            return f"{text[: bracket.start()]}{text[bracket.end() :]}".strip(), bracket[1].strip()
    for gap in re.finditer(r",? (?:in |/ )?", text):
        if _is_unit(unit := text[gap.end() :]):
            return text[: gap.start()], unit
    return text, ""


def _is_unit(text: str) -> bool:
    # A lone letter is more often part of a name, as in benzo(k)fluoranthene, than a unit.
    return (
        text.casefold() in ("m", "cm", "mm", "ft")
        or to_mg_kg(text) is not None
        or ("/" in text and units.is_unit(text))
    )


@lru_cache(maxsize=8192)
def _role(heading: str) -> str:
    words = fold(split_unit(heading)[0])
    found = next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)), "")
    return found or ("criterion" if CRITERION_WORDS.search(words) else "")


def role_of(cell: object) -> str:
    return _role(cell) if isinstance(cell, str) and len(cell) < 100 else ""


def unit_in_titles(rows: Iterable[Iterable[object]]) -> str:
    """The unit in a line such as "All results in mg/kg", if the lines name exactly one."""
    text = " ".join(cell for row in rows for cell in row if isinstance(cell, str))
    named = {unit.casefold() for unit in re.findall(r"\b[mnuµμ]g ?/ ?(?:kg|l)\b", text, re.IGNORECASE)}
    return named.pop() if len(named) == 1 else ""
