"""The lightest structure that passes."""

from icebelt.sizing.command import execute_size, size, size_and_run

__all__ = ["execute_size", "size", "size_and_run"]
