"""Results that are kept by their inputs."""

from icebelt.cache.keys import fingerprint
from icebelt.cache.store import Cache

__all__ = ["Cache", "fingerprint"]
