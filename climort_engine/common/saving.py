"""Write a file so that it is either whole or as it was."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from climort_engine.common.messages import InputError

_CURES = {
    errno.ENOSPC: "The disk is full. Free some space, or save to another disk.",
    errno.ENOENT: "Its folder does not exist. Choose another.",
}
_USUAL_CURE = "Close the file if another program has it open, or save to a folder that you may write to."


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside the target, and move over it only once everything has reached the disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            with suppress(OSError):
                draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        cure = _CURES.get(error.errno or 0, _USUAL_CURE)
        raise InputError(f"{path} could not be saved ({error.strerror}), and nothing was changed. {cure}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
