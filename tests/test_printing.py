"""Tables in a terminal and in a pipe."""

import sys

from gsac_xl.assessment.report import Report
from gsac_xl.cli.printing import print_table

REPORT = Report(
    "Title",
    {"name": ["Lead\x1b[2J", "鉛"], "value": [1234.0, 0.5], "remark": ["a remark that runs on for some time", ""]},
    {"name": "Name", "value": "Value", "remark": "Remark"},
)


def test_a_piped_row_is_one_aligned_line_without_padding_or_control_characters(capsys):
    print_table(REPORT)
    assert capsys.readouterr().out.splitlines()[4:6] == [
        "Lead [2J  1,234  a remark that runs on for some time",
        "鉛        0.500",
    ]


def test_a_terminal_wraps_text_but_not_numbers(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "36")
    print_table(REPORT)
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) < 36
    assert " ".join(lines[4:-2]).split()[2:] == ["1,234", *REPORT.columns["remark"][0].split()]
