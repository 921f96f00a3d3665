"""The manual's commands run as they are written, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest
from samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def commands(page):
    blocks = re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return [shlex.split(line) for block in blocks for line in block.splitlines()]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).casefold().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", ["README.md", "docs/getting-started.md", "docs/uncertainty.md"])
def test_the_commands_run_in_order(gsac, tmp_path, name):
    for folder in ("workbooks", "gsac_xl/data/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    assert commands(ROOT / name)
    for program, *arguments in commands(ROOT / name):
        outcome = gsac(*arguments)
        assert (program, outcome.status) == ("gsac", 0), (arguments, outcome.err)
        assert outcome.out
        if "-o" in arguments:
            assert (tmp_path / arguments[arguments.index("-o") + 1]).stat().st_size


def test_the_readmes_first_command_runs_the_main_job(gsac, tmp_path, monkeypatch):
    """Without its installing, which the README's test command shares."""
    monkeypatch.syspath_prepend(ROOT)
    import start

    shutil.copytree(ROOT / "gsac_xl/data/examples", tmp_path / "gsac_xl/data/examples")
    outcomes = []
    monkeypatch.setattr(start, "install", lambda: None)
    monkeypatch.setattr(start, "run", lambda program, *arguments: outcomes.append(gsac(*arguments)))
    start.main([])
    assert re.search(r"1\.29 +9\.08 +1\.13", outcomes[0].out)
    assert (tmp_path / "bap.xlsx").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), (path, anchor)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []
