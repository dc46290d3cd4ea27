"""Whether VTK can draw here. A child process tries, since VTK aborts without OpenGL."""

import os
import subprocess
import sys

from icebelt.meshing.processes import finished
from icebelt.rules.errors import InputError

TIME_LIMIT_S = 120
_TRIAL = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.AddRenderer(vtkRenderer())
window.Render()
print(window.GetClassName() * window.SupportsOpenGL())
"""
_WINDOWLESS = ("EGL", "OSOpenGL")  # in the names of what VTK falls back on
_INSTEAD = "`--save FILE.png` needs no display, and report.html has a 3D view too."


def require_graphics(window: bool) -> None:
    display = os.environ.get("DISPLAY")
    if window and not display and sys.platform not in ("win32", "darwin"):
        cure = f"Start it on a desktop, or log in with `ssh -X`. {_INSTEAD}"
        raise InputError("there is no display to open a window on", cure=cure)
    kind = _window_class()
    if window and (not kind or any(name in kind for name in _WINDOWLESS)):
        named = f"the display {display}" if display else "the display"
        cure = (
            "It needs OpenGL 3.2; on Debian and Ubuntu: apt-get install libgl1 libgl1-mesa-dri. "
            + _INSTEAD
        )
        raise InputError(f"{named} cannot be reached, or has no OpenGL", cure=cure)
    if not kind:
        cure = "On Debian and Ubuntu: apt-get install libegl1 libosmesa6"
        raise InputError("there is no OpenGL to draw the picture with", cure=cure)


def _window_class() -> str:
    try:
        status, said, _ = finished([sys.executable, "-P", "-c", _TRIAL], TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        return ""
    return "" if status else said.strip()
