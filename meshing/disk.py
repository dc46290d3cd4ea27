"""Write a file whole, and tell when one has been written."""

from pathlib import Path


def write_whole(path: Path, data: bytes) -> Path:
    """Whole or not at all."""
    draft = path.with_name(f"{path.name}.icebelt-draft")
    try:
        draft.write_bytes(data)
        return draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def stamp_of(path: Path) -> tuple[int, ...]:
    """What shows that a file was written, even if it was then put back as it had been."""
    try:
        found = path.stat()
    except OSError:
        return ()
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino
