"""Belts, and one long model to hold their bays against."""

import meshio
import numpy as np
from helpers import write_project
from shapes import save, wedge_hull

import icebelt

STEEL = {
    "z_m": [3.4, 7.2],
    "yield_mpa": 355,
    "plate_mm": 20,
    "coated": True,
    "frames": {"spacing_mm": 800, "profile": "FB 300x24"},
    "web_frames": {"spacing_mm": 2400, "profile": "FB 500x30"},
    "mesh_mm": 400,
}
STRONG = {"plate_mm": 45, "frames": {"spacing_mm": 800, "profile": "T 600x30/200x36"}}
STRONG |= {"web_frames": {"spacing_mm": 2400, "profile": "T 900x36/250x40"}}
TWO_BAYS = {"name": "mid", "x_m": [40, 44.8]}


def wedge_project(folder, belts, ice_class="PC5", **sections):
    """The wedge hull: its side is flat from x = 20 to 72 m, and 8 m from the centreplane."""
    folder.mkdir(parents=True, exist_ok=True)
    save(folder / "hull.stl", wedge_hull())
    hull = {"geometry": "hull.stl", "unit": "m", "uiwl_m": 6.0, "liwl_m": 5.0}
    hull |= {"aft_perpendicular_m": 0, **sections.pop("hull", {})}
    ship = {"name": "Wedge", "ice_class": ice_class, "engine_power_kw": 9000}
    belts = [STEEL | belt for belt in belts]
    return icebelt.load(write_project(folder, ship=ship, hull=hull, belt=belts, **sections))


def bay_rows(results):
    table = results.tables["belt.bays"]
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def against_long_model(results, out, name="long"):
    """For each bay and check: its utilisation in the bay's own model, and in the long one."""
    mesh = meshio.read(out / f"structure-{name}.vtu")
    x = mesh.points[mesh.cells[0].data][:, :, 0].mean(axis=1)
    titles = [c.label for id, c in results.checks.items() if c.confirmed is not None]
    for row in bay_rows(results):
        inside = (x > row["From x, m"] - 0.001) & (x < row["To x, m"] + 0.001)
        for title in dict.fromkeys(titles):
            envelope = mesh.cell_data[f"{title.lower().replace(' ', '_')}_utilisation"][0]
            yield row["Bay"], title, row[title], float(np.nanmax(envelope[inside]))
