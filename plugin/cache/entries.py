"""The files in the cache's folder. No fault in them, or in the disk, is an error."""

import hashlib
import os
import re
import secrets
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

MARK = b"icebelt cache 1\n"
LIMIT_BYTES = 2 * 10**9
MOST_ENTRIES = 20_000
SLACK = 100  # room is made about once for each such part of the limit that is written
DRAFT_LIFE_S = 3600  # a draft that is older was left by a process that died
_OURS = re.compile(r"[\w-]+-[0-9a-f]{64}\.icebelt(-[0-9a-f]{16})?")


@dataclass(frozen=True)
class Entries:
    folder: Path
    limit_bytes: int = LIMIT_BYTES

    def path(self, kind: str, digest: str) -> Path:
        return self.folder / f"{re.sub(r'[^A-Za-z0-9]+', '-', kind)[:40] or '_'}-{digest}.icebelt"

    def fits(self, size: int) -> bool:
        """No one result may push out all the others."""
        return size <= self.limit_bytes // 2

    def read(self, path: Path) -> bytes | None:
        """None unless it is whole, was written under this name, and by this user."""
        try:
            with path.open("rb") as file:
                if hasattr(os, "geteuid") and os.fstat(file.fileno()).st_uid != os.geteuid():
                    return None
                head, data = file.read(len(MARK) + 32), file.read()
        except OSError:
            return None
        if head != _head(path, data):
            return None
        with suppress(OSError):
            os.utime(path)
        return data

    def write(self, path: Path, data: bytes) -> None:
        """Whole or not at all, whoever else writes it at the same time."""
        if not self.fits(len(data)):
            return
        draft = path.with_name(f"{path.name}-{secrets.token_hex(8)}")
        try:
            with suppress(OSError):
                self.folder.mkdir(0o700, parents=True, exist_ok=True)
                self._make_room(len(data))
                draft.touch(0o600, exist_ok=False)
                with draft.open("wb") as file:
                    file.writelines((_head(path, data), data))
                draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()

    def writable(self) -> bool:
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
        except OSError:
            return False
        return True

    def listed(self) -> dict[Path, os.stat_result]:
        """Our own files, drafts too, from the one that has lain unused the longest."""
        found = {}
        with suppress(OSError):
            for path in self.folder.iterdir():
                with suppress(OSError):
                    if _OURS.fullmatch(path.name):
                        found[path] = path.lstat()
        return dict(sorted(found.items(), key=lambda item: item[1].st_mtime_ns))

    def _make_room(self, size: int) -> None:
        """Listing a full folder is slow, so a small entry does it only now and then."""
        if secrets.randbelow(self.limit_bytes) > SLACK * size + self.limit_bytes // SLACK:
            return
        listed, least = self.listed(), self.limit_bytes // MOST_ENTRIES
        excess = size + sum(max(f.st_size, least) for f in listed.values()) - self.limit_bytes
        for path, found in listed.items():
            draft = path.suffix != ".icebelt"
            if time.time() - found.st_mtime > DRAFT_LIFE_S if draft else excess > 0:
                with suppress(OSError):
                    path.unlink()
                excess -= max(found.st_size, least)


def _head(path: Path, data: bytes) -> bytes:
    checksum = hashlib.sha256(path.name.encode())
    checksum.update(data)
    return MARK + checksum.digest()
