"""How large the input may be. Sizes of files are as unpacked. docs/limits.md states them all."""

PROJECT_BYTES = 5 * 10**6
TABLE_BYTES = 50 * 10**6
GEOMETRY_BYTES = 2 * 10**9

TOML_DEPTH = 20  # of brackets, and of the parts of a dotted key
LIST_ITEMS = 10_000  # in one key of a project or a study
FACETS = 10**7  # in one geometry file
SHAPE_TABLE_BYTES = 5 * 10**6  # a hull's or a blade's table, or a catalogue
TABLE_ROWS, TABLE_COLUMNS = 100_000, 500
HULL_SECTIONS = 2000
BLADE_RADII, BLADE_STATIONS = 200, 1000

MODEL_BYTES = 10**9
RESULT_BYTES = 4 * 10**9
