"""The main job from a package installed outside the checkout. Its dependencies are borrowed from this environment."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from samples import BAP_CSV, GARDEN, ROOT

SOURCES = {"gsac_xl": "gsac_xl", "udfs": "gsac_udfs"}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def assert_runs_when_installed(requirement, folder):
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder / "site", requirement)
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder / "site")}}
    assert str(folder) in run(sys.executable, "-c", "import gsac_xl; print(gsac_xl.__file__)", **options)
    job = ("criteria", BAP_CSV, "--method", "sniffer", "--land-use", GARDEN, "-o", "bap.xlsx")
    assert "1.13" in run(sys.executable, "-m", "gsac_xl", *job, **options)
    assert zipfile.is_zipfile(folder / "bap.xlsx")
    return options


def test_from_a_wheel_that_holds_every_source_file(source, tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    expected = {
        f"{installed}/{path.relative_to(source / name).as_posix()}"
        for name, installed in SOURCES.items()
        for path in (source / name).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info" not in name} == expected
    options = assert_runs_when_installed(wheel, tmp_path)
    script = "import gsac_udfs.functions as udfs; print(udfs.__file__, udfs.GSAC(5.0, 5.0))"
    assert run(sys.executable, "-c", script, **options).strip() == f"{tmp_path / 'site/gsac_udfs/functions.py'} [[2.5]]"
    run(sys.executable, "-m", "gsac_xl", "addin", "build", **options)
    assert zipfile.is_zipfile(tmp_path / "gsac.xlam")


@pytest.mark.skipif(shutil.which("git") is None, reason="git is not installed")
def test_from_a_git_url(source, tmp_path):
    run("git", "init", cwd=source)
    run("git", "add", *SOURCES, "pyproject.toml", "README.md", "LICENSE", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test", cwd=source)
    assert_runs_when_installed(f"git+{source.as_uri()}", tmp_path)
