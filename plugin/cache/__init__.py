"""Results that are kept by their inputs."""

from icebelt.cache.keys import fingerprint
from icebelt.cache.store import OFF, Cache

__all__ = ["OFF", "Cache", "fingerprint"]
