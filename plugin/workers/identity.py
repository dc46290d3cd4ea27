"""Which icebelt this is. Two checkouts may share a version number, so the source counts too."""

import hashlib
import sys
from functools import cache
from importlib.metadata import version

from icebelt.source import source_files


@cache
def identity() -> str:
    paths = (path for name, path in source_files().items() if name.endswith(".py"))
    texts = (path.read_bytes().replace(b"\r\n", b"\n") for path in paths)
    digest = hashlib.sha256(b"".join(sorted(hashlib.sha256(text).digest() for text in texts)))
    python = "{}.{}".format(*sys.version_info)
    return f"icebelt {version('icebelt')} (source {digest.hexdigest()[:10]}) on Python {python}"
