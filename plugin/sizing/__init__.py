"""The lightest structure that passes."""

from icebelt.sizing.command import execute_size, size

__all__ = ["execute_size", "size"]
