"""Writing a file whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from gsac_xl.errors import InputError


def write_atomically(path: Path, content: bytes, *, like: Path | None = None) -> None:
    """Write beside `path` and swap in, so that a failure or interruption leaves an existing file as it was.

    The file has the permissions of `like`, or else keeps its own.
    """
    target = Path(os.path.realpath(path))  # a link stays a link
    temporary = target.with_name(f".gsac-{uuid.uuid4().hex[:12]}.tmp")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if target.is_dir():
        raise InputError(f"{path} is a folder; give a file name")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if like or target.exists():
            shutil.copymode(like or target, temporary)
        os.replace(temporary, target)
    except PermissionError:
        raise InputError(f"{path} cannot be written: close it in Excel, or check that it is not read-only") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    finally:
        if temporary.exists():
            temporary.chmod(0o600)  # Windows will not delete a read-only file
            temporary.unlink()
