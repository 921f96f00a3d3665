"""How cells look. A style is one or more of these names, such as "number result"."""

from typing import Any

INK, RULE, ALERT = "#1F3A4D", "#D0D5D9", "#B3261E"
SERIES_COLOURS = ("#8C5A2B", "#3F8F4F", "#B5CC6A", "#7FC4E8", "#1F6FB2", "#E69F00", "#9467BD", "#7F7F7F", "#CC79A7")

BASE: dict[str, Any] = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter", "text_wrap": True}
_RULED = {"bottom": 1, "bottom_color": RULE}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": INK},
    "prose": {},
    "caution": {"font_color": ALERT},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": INK},
    "column": {"bold": True, "bg_color": "#E4EAEE", "bottom": 1, "bottom_color": INK},
    "label": _RULED,
    "aside": {**_RULED, "font_size": 9, "font_color": "#5A6670", "indent": 1},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "bold": {"bold": True},
    "word": {**_RULED, "align": "right"},
    "exact": {**_RULED, "align": "right"},
    "number": {**_RULED, "align": "right", "num_format": "[>=1000000]0.000E+00;[>=0.1]#,##0.000;0.000E+00"},
    "figure": {**_RULED, "align": "right", "num_format": "[>=100]#,##0;[>=1]0.00;0.00E+00"},
    "scientific": {**_RULED, "align": "right", "num_format": "0.00E+00"},
    "percent": {**_RULED, "align": "right", "num_format": "0.0%"},
    "result": {"bold": True, "bg_color": "#E3F1E1"},
    "input": {"bg_color": "#FFF6D5", "font_color": "#0B3D91", "border": 1, "border_color": RULE, "align": "right"},
    "verdict": {},  # turns red unless it says OK
    "indent": {"indent": 1},
    "as_text": {"num_format": "@"},  # keeps a CAS number from becoming a date, and =1+1 from becoming 2
}

_TINY_AS_TYPED = ((1e-300, 0.000999999, "0.0#####E+00"),)

# A number format has only two conditions, so conditional formats supply the other magnitudes: (from, to, format).
MAGNITUDES: dict[str, tuple[tuple[float, float, str], ...]] = {
    "number": ((0, 0, "0"), (1000, 999999, "#,##0"), (100, 1000, "0.0"), (10, 100, "0.00"), (0.1, 1, "0.0000")),
    "input": _TINY_AS_TYPED,
    "exact": _TINY_AS_TYPED,
    "figure": (
        (0, 0, "0"),
        (1e9, 1e307, "0.00E+00"),
        (10, 99.95, "0.0"),
        (0.1, 0.9995, "0.000"),
        (0.01, 0.1, "0.0000"),
        (0.001, 0.01, "0.00000"),
    ),
}
BAD_INPUT = {"bg_color": "#F9D6D3", "font_color": ALERT}


def properties(style: str) -> dict[str, Any]:
    merged = dict(BASE)
    for name in style.split():
        merged |= STYLES[name]
    return merged
