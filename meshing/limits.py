"""How large the input may be. Sizes of files are as unpacked. docs/limits.md states them all."""

PROJECT_BYTES = 5 * 10**6
TABLE_BYTES = 50 * 10**6
GEOMETRY_BYTES = 2 * 10**9

MODEL_BYTES = 10**9
RESULT_BYTES = 4 * 10**9
