"""Many variants of one project."""
