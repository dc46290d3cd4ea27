"""The lightest structure that passes."""
