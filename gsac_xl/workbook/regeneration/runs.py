"""Regenerating or checking files and folders."""

import gc
import os
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from gsac_xl.errors import InputError
from gsac_xl.tables import limits
from gsac_xl.workbook.regeneration import formats, settings
from gsac_xl.workbook.regeneration.outcome import Outcome, listed
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.refresh import Calculation, glance
from gsac_xl.workbook.regeneration.settings import Settings
from gsac_xl.workbook.saving import BACKUP_FOLDER, save

SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")
OTHER_FORMATS = (".xls", ".xlsb", ".ods")
JOBS_PER_WORKER = 12  # fewer would not repay starting a process
MOST_WORKERS = 6


@dataclass(frozen=True)
class Job:
    path: Path
    output: Path | None = None
    in_folder: bool = False  # found there, not named, so it need not be one of ours


def plan(paths: Sequence[Path], output: Path | None, *, recursive: bool) -> tuple[list[Job], list[str]]:
    """Each workbook once, with where it is to be written, and notes on what has been passed over."""
    found: dict[Path, tuple[Path, Path, bool]] = {}
    notes: list[str] = []
    for path in paths:
        if not path.is_dir():
            found[path.resolve()] = path, Path(path.name), False
            continue
        books = list(_search(path, output, recursive, notes))
        if not books:
            raise InputError(" ".join([f"{path} holds no .xlsx or .xlsm workbook.", *notes]))
        for book in books:
            found.setdefault(book.resolve(), (book, book.relative_to(path), True))
    to_folder = output is not None and (output.is_dir() or output.suffix.casefold() not in SUFFIXES)
    if output is not None and not output.is_dir():
        is_one = len(paths) == 1 and not paths[0].is_dir()
        if is_one and output.suffix.casefold() != paths[0].suffix.casefold():
            raise InputError(f"{output}: the output's name must end in {paths[0].suffix}, as the workbook's does")
        if not is_one and (not to_folder or output.exists()):
            raise InputError(f"{output}: with a folder or several workbooks, -o must name a folder")
    jobs = [
        Job(path, output / relative if output and to_folder else output, in_folder)
        for path, relative, in_folder in found.values()
    ]
    taken = {job.path.resolve(): job.path for job in jobs}
    for job in jobs:
        if job.output and taken.setdefault(job.output.resolve(), job.path) != job.path:
            raise InputError(f"{job.path} and {taken[job.output.resolve()]} would both be {job.output}")
    return jobs, notes


def _search(folder: Path, output: Path | None, recursive: bool, notes: list[str]) -> Iterator[Path]:
    try:
        entries = sorted(each for each in folder.iterdir() if not each.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}") from None
    files = [each for each in entries if not each.is_dir() and not limits.is_owner_file(each)]
    yield from (each for each in files if each.suffix.casefold() in SUFFIXES)
    if others := [each.name for each in files if each.suffix.casefold() in OTHER_FORMATS]:
        notes.append(f"{folder}: only .xlsx and .xlsm files are read, not {listed(others, 5)}.")
    inner = [each for each in entries if each.is_dir() and not each.is_symlink() and each.name != BACKUP_FOLDER]
    inner = [each for each in inner if output is None or each.resolve() != output.resolve()]
    if recursive:
        for each in inner:
            yield from _search(each, output, recursive, notes)
    elif inner:
        notes.append(f"{folder}: add --recursive to look in {listed([each.name for each in inner], 5)}.")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        with limits.refusing_damage(str(path)):
            yield
    except InputError as error:
        raise error if str(error).startswith(str(path)) else type(error)(f"{path}: {error}") from None
    except Exception as error:  # however odd one file is, the rest of the folder is still done
        raise InputError(f"{path} is damaged, or holds something that is not understood ({error!r})") from error


@contextmanager
def _workers(jobs: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A map function, which shares a long list among processes."""
    count = min(os.cpu_count() or 1, jobs // JOBS_PER_WORKER, MOST_WORKERS)
    if count < 2:
        yield map
        return
    pool = ProcessPoolExecutor(count, get_context("spawn"), _start_worker)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C it finishes the workbook in hand; the rest are cancelled
    gc.set_threshold(100_000)  # cells are many, and hold no cycles


def run_all(
    jobs: Sequence[Job], changes: Settings, udf: bool | None, *, check: bool
) -> Generator[Outcome | InputError, None, None]:
    """What came of each job, in order. Settings that are at fault raise InputError before any is started."""
    with _workers(len(jobs)) as share:
        if changes.values:
            settings.check_across(filter(None, share(partial(_survey, changes=changes), jobs)), changes)
        yield from share(partial(_attempt, changes=changes, udf=udf, check=check), jobs)


def _survey(job: Job, changes: Settings) -> settings.Survey | None:
    with suppress(InputError), _naming(job.path):  # reported when its turn comes
        package = Package(limits.read_bytes(job.path), str(job.path))
        if (stamp := formats.read_stamp(package)).template not in formats.NOT_CALCULATIONS:
            return glance(package, stamp).survey(changes)
    return None


def _attempt(job: Job, changes: Settings, udf: bool | None, check: bool) -> Outcome | InputError:
    try:
        return run(job, changes, udf, check=check)
    except InputError as error:
        return InputError(str(error))


def run(job: Job, changes: Settings | None = None, udf: bool | None = None, *, check: bool = False) -> Outcome:
    """Raises InputError, having written nothing, for a file that cannot be regenerated."""
    content = limits.read_bytes(job.path)
    with _naming(job.path):
        package = Package(content, str(job.path))
        try:
            stamp = formats.read_stamp(package)
        except formats.ForeignWorkbook as error:
            if job.in_folder:
                return Outcome(skipped=str(error))
            raise
        if stamp.template in formats.NOT_CALCULATIONS:
            return Outcome(skipped=formats.NOT_CALCULATIONS[stamp.template])
        outcome = Calculation(package, stamp).refresh(changes or Settings(), udf, check=check)
        if check:
            return outcome
        fresh = package.to_bytes() if package.edited else content
    if job.output is not None and job.output.resolve() != job.path.resolve():
        if job.output.name == job.path.name:
            with suppress(OSError):  # saving says why
                job.output.parent.mkdir(parents=True, exist_ok=True)
        outcome.written, outcome.backup = job.output, save(job.output, fresh)
    elif package.edited:
        outcome.written, outcome.backup = job.path, save(job.path, fresh, replacing=content)
    return outcome
