"""Sizing, with the built-in solver and no report."""

from icebelt.sizing import execute_size
from icebelt.stages.context import Options

BARE = Options(solver="builtin", report=False)
PLATE_ONLY = {"fixed": ["frames", "web_frames"], "stock_mm": [14, 15, 16, 20]}


def size(project, out, options=BARE):
    return execute_size(project, out, options, None)


def rows(results, part="structure.side"):
    table = results.tables[f"sizing.{part}.members"]
    return {row[0]: dict(zip(table.columns, row, strict=True)) for row in table.rows}
