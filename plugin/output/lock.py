"""One command at a time in a folder. The system frees the lock however its holder ends."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import locket

from icebelt.rules.errors import InputError

LOCK = ".icebelt-lock"
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)  # as some network disks answer


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(locket.lock_file(str(folder.resolve() / LOCK), timeout=0))
        except locket.LockError:
            cure = "Wait until it ends, or name another folder with -o."
            raise InputError("another icebelt is at work in it", file=folder, cure=cure) from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
        yield
