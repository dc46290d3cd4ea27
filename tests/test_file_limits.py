"""Tables and geometry past the limits are refused, in a process that has little memory."""

import gzip
import json
import subprocess
import sys
import zipfile

import openpyxl
import pytest

CAPPED = """
import json, resource, sys
from pathlib import Path
import openpyxl, trimesh
from icebelt import InputError, load
from icebelt.meshing import blade_tables, geometry, hull_tables

held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 300 * 2**20,) * 2)
readers = {
    "project": load,
    "hull": lambda path: hull_tables.read_table(path, "m", 1, None, None),
    "blade": blade_tables.read_table,
    "shape": lambda path: geometry.read_triangles([path], "m"),
}
said = {}
for path in Path().iterdir():
    try:
        readers[path.name.partition(" ")[0]](path)
    except InputError as error:
        said[path.name] = str(error)
print(json.dumps(said))
"""


def stl(count):
    return bytes(80) + count.to_bytes(4, "little")


def ply(count):
    return b"ply\nformat binary_little_endian 1.0\nelement face %d\nend_header\n" % count


RADII = "D_m,4\nr/R,chord_m,P/D,skew_deg,rake_m\n"
FILES = {  # the content, the size that it is padded to, and the message
    "project a.toml": (b"", 10**10, "over 5 MB"),
    "project b.toml": (gzip.compress(bytes(6 * 10**6)), 0, "over 5 MB"),
    "hull a.csv": (b"", 10**10, "over 5 MB"),
    "hull b.csv": (b"1,2,3,4\n" * 100_001, 0, "over 100,000 lines"),
    "hull c.csv": (b"1," * 501, 0, "over 500 cells"),
    "hull d.csv": (b"x,0,1,2\n" + b"1,2,3,4\n" * 2001, 0, "2001 sections"),
    "blade a.csv": ((RADII + "1,1,1,0,0\n" * 201).encode(), 0, "201 radii"),
    "shape a.step": (b"", 10**10, "over 2,000 MB"),
    "shape b.stl": (stl(4 * 10**9), 1000, "announces 4,000,000,000 facets"),
    "shape c.stl": (stl(10**7 + 1), 84 + 50 * (10**7 + 1), "over 10,000,000 facets"),
    "shape d.ply": (ply(4 * 10**9), 1000, "announces 4,000,000,000 facets"),
    "shape e.ply": (ply(10**7 + 1), 2 * 10**7, "over 10,000,000 facets"),
    "shape f.obj": (b"\nf " * (10**7 + 9), 0, "over 10,000,000 facets"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_what_is_too_large_is_refused_before_it_is_held(tmp_path):
    due = {name: words for name, (_, _, words) in FILES.items()}
    for name, (content, size, _) in FILES.items():
        with (tmp_path / name).open("wb") as file:
            file.truncate(max(file.write(content), size))
    with zipfile.ZipFile(tmp_path / "hull e.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/sharedStrings.xml", bytes(51 * 10**6))
    for name, cell in (("hull f.xlsx", "A100001"), ("hull g.xlsx", "SG1")):
        book = openpyxl.Workbook()
        book.active[cell] = 1
        book.save(tmp_path / name)
        due[name] = "over 100,000 rows or 500 columns"
    due["hull e.xlsx"] = "over 50 MB"
    done = subprocess.run([sys.executable, "-c", CAPPED], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    said = json.loads(done.stdout)
    assert {name: said[name] for name in due if due[name] not in said[name]} == {}
    assert all(name in said[name] for name in due)
