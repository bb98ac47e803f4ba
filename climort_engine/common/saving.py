"""Write a file so that it is either whole or as it was."""

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from climort_engine.common.messages import InputError

_BAD_NAME = "Choose a shorter name, of letters, digits and spaces."
_CURES = {
    errno.ENOSPC: "The disk is full. Free some space, or save to another disk.",
    errno.ENOENT: "Its folder does not exist. Choose another.",
    errno.EISDIR: "Give the name of a file.",
    errno.EBUSY: "Close it there and save again, or save under another name.",
    errno.EINVAL: _BAD_NAME,
    errno.ENAMETOOLONG: _BAD_NAME,
}
_USUAL_CURE = "Close the file if another program has it open, or save to a folder that you may write to."
# Windows' "access is denied" and "sharing violation", which is how it refuses to replace an open file.
_IN_USE = (5, 32)
# Virus scanners and folders that synchronise hold a file for a moment.
_WAITS = (0.05, 0.15, 0.3, 0.5)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside the target, and move over it only once everything has reached the disk."""
    draft = None
    try:
        target = _target(path)
        draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            draft.chmod(target.stat().st_mode)
        _move(draft, target)
    except OSError as error:
        reason, cure = error.strerror or error, _CURES.get(error.errno or 0, _USUAL_CURE)
        raise InputError(f"{path} could not be saved ({reason}), and nothing was changed. {cure}") from None
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def _target(path: Path) -> Path:
    if "\0" in str(path):
        raise OSError(errno.EINVAL, "its name is not allowed")
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.name:
        raise OSError(errno.ENOENT, "there is no such drive")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    return target


def _move(draft: Path, target: Path) -> None:
    for wait in (0, *_WAITS):
        time.sleep(wait)
        try:
            draft.replace(target)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
    raise OSError(errno.EBUSY, "it seems to be open in another program")
