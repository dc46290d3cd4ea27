"""`icebelt gui`: Gmsh's window, with a panel that edits a project and runs its steps."""

import os
import signal
import sys
import time
import webbrowser
from pathlib import Path

import gmsh

from icebelt.command import explain, stop_when_asked
from icebelt.hosts import editing
from icebelt.hosts.child import Child
from icebelt.hosts.gmsh_panel import PROJECT, SOLVER, STRUCTURE, Panel
from icebelt.hosts.gmsh_results import Shown
from icebelt.hosts.gmsh_text import AMBER, BLACK, RED, Line, Words, verdict_lines
from icebelt.project.reader import PROJECT_FILE, project_file
from icebelt.rules.errors import InputError

_STEPS = {"zone": "zone", "mesh": "mesh", "solve": "solve", "judge": "check"}  # by their buttons
_OPTIONS = {
    "General.SaveSession": 0,
    "General.FontSize": 13,
    "General.GraphicsFontSize": 13,
    "General.GraphicsFontSizeTitle": 14,
    "General.GraphicsPositionX": 0,
    "General.GraphicsPositionY": 0,
    "General.GraphicsWidth": 1340,
    "General.GraphicsHeight": 860,
    "General.MenuWidth": 430,
    "General.BackgroundGradient": 0,
    "General.DisplayBorderFactor": 0,
    "Geometry.Surfaces": 0,
    "Mesh.Light": 0,  # so that each colour is the legend's
    "Mesh.ColorCarousel": 1,
}
_WELCOME = "Fill in the panel. Zone finds the areas and loads; Solve goes on to the verdict."


def open_window(project: Path | None, out: Path | None) -> None:
    """Returns when the window is closed."""
    cure = "Use a desktop, or `ssh -X`. `icebelt run` needs none."
    if sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        raise InputError("There is no display for Gmsh's window", cure=cure)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for key, value in _OPTIONS.items():
            gmsh.option.setNumber(key, value)
        gmsh.option.setColor("Mesh.Lines", 90, 90, 90)
        gmsh.option.setString("General.GraphicsFontEngine", "StringTexture")  # X11 may lack fonts
        plugin = Plugin(out)
        try:
            gmsh.fltk.initialize()
        except Exception as error:  # gmsh raises bare ones
            raise InputError(f"Gmsh cannot open its window ({error})", cure=cure) from None
        signal.signal(signal.SIGINT, signal.default_int_handler)  # gmsh has reset both
        stop_when_asked()
        plugin.serve(project or Path(PROJECT_FILE))
    except KeyboardInterrupt:
        pass
    finally:
        gmsh.finalize()


class Plugin:
    def __init__(self, out: Path | None):
        self._out, self._panel, self._words = out, Panel(editing.read(None)), Words("Messages")
        self._child: Child | None = None
        self._shown: Shown | None = None
        self._notice: list[Line] = []
        self._stale = False
        self._ran = b""  # the project file, as the last step had it
        self._doing, self._started, self._warned = "", 0.0, False

    def serve(self, project: Path) -> None:
        gmsh.onelab.setString(PROJECT, [str(project.absolute())])
        self._panel.fold()
        action = "open"
        try:
            while gmsh.fltk.isAvailable():
                try:
                    self._act(action)
                    self._watch()
                except Exception as error:
                    self._say(RED, f"Error: {explain(error)[0]}")
                    self._redraw()
                gmsh.fltk.wait(0.2)
                action = self._panel.action()
        finally:
            if self._child:
                self._child.close()

    def _act(self, action: str) -> None:
        if not action:
            return
        if action in ("check", "reset"):
            if not self._follow():
                return  # rebuilding the tree would take the cursor out of the next field
        elif action == "cancel":
            if self._child:
                self._child.cancel()
                self._doing = "Stopping"
        elif self._child:
            self._say(AMBER, "A step is running. Wait for it, or press Cancel.")
        else:
            gmsh.fltk.update()  # which takes in the text of a field that is still being edited
            self._press(action)
        self._redraw()

    def _press(self, button: str) -> None:
        warned, self._warned = self._warned, False
        if button == "open" and self._panel.changes() and not warned:
            self._warned = True
            self._say(AMBER, "The panel has changes that are not saved. Open again to drop them.")
        elif button == "open":
            self._open()
        elif button == "save":
            self._say(BLACK, f"Saved {self._save()}.")
        elif button == "report" and not self._shown:
            self._say(AMBER, "There is no report yet. Run a step first.")
        elif button == "report" and self._shown:
            report = Path(self._shown.done["report"])
            opened = webbrowser.open(report.as_uri())
            self._say(BLACK, f"{'Opened' if opened else 'No browser was found for'} {report}.")
        elif button in _STEPS:
            self._start(_STEPS[button])

    def _follow(self) -> bool:
        """Act on a change in one of the lists. True if there was one."""
        panel = self._panel
        if (wanted := panel.chosen(STRUCTURE)) != panel.form.structure:
            panel.choose(STRUCTURE, panel.form.structure)
            if panel.changes():
                self._say(AMBER, "Save before you turn to another structure.")
            else:
                panel.fill(editing.read(Path(panel.form.project or self._named()), wanted))
            return True
        return bool(self._shown and self._shown.follow())

    def _named(self) -> Path:
        if not (text := self._panel.text(PROJECT).strip()):
            raise InputError("The project has no name", cure="Give one under Project, File.")
        path = Path(text).expanduser().absolute()
        return project_file(path) if path.exists() or path.suffix else path / PROJECT_FILE

    def _open(self) -> None:
        path = self._named()
        form = editing.read(path)
        self._clear()
        self._panel.fill(form)
        if form.problem:
            self._say(RED, f"Error: {form.problem}")
        else:
            self._say(BLACK, f"{'Opened' if path.exists() else 'New project'} {path}. {_WELCOME}")

    def _save(self) -> Path:
        path, form = self._named(), self._panel.form
        source = Path(form.project) if form.project and Path(form.project).exists() else None
        if source is None and path.exists():
            raise InputError("it is there already", file=path, cure="Open it, or give a new name.")
        values = self._panel.changes() if source else form.values | self._panel.changes()
        for part in (field for field in form.fields if field.kind == "part"):
            filled = any(key.startswith(f"{part.key}.") for key in self._panel.changes())
            if filled and not (form.values[part.key] or values.get(part.key)):
                cure = f'Tick "{part.label}", or empty its fields.'
                raise InputError("it is filled in, but turned off", key=part.key, cure=cure)
        self._panel.fill(editing.save(path, values, form.structure if source else 0, source))
        return path

    def _start(self, step: str) -> None:
        path = self._save()
        self._clear()
        arguments = ["step", step, str(path), "--solver", self._panel.text(SOLVER)]
        arguments += ["--out", str(self._out.absolute())] if self._out else []
        self._ran, self._child = path.read_bytes(), Child(arguments)
        self._doing, self._started = "Starting", time.monotonic()
        self._say(BLACK, f"{step.capitalize()} is running. Cancel, under the panel, stops it.")

    def _watch(self) -> None:
        if not self._child:
            if self._is_stale() != self._stale:
                self._draw()
            return
        for event in self._child.events():
            if event["event"] == "progress":
                self._doing = event["text"]
                gmsh.logger.write(self._doing)
                continue
            self._child = None
            if event["event"] == "error":
                self._say(RED, f"Error: {event['message']}")
            else:
                self._notice, self._shown = [], Shown(self._panel, event)
                for _, text in verdict_lines(event, whole=True):
                    gmsh.logger.write(text)
                self._shown.follow()
            self._redraw()
            return
        gmsh.fltk.setStatusMessage(f"{self._doing} ({time.monotonic() - self._started:.0f} s)")

    def _clear(self) -> None:
        shown, self._shown = self._shown, None
        if shown:
            shown.remove()

    def _say(self, colour: str, text: str) -> None:
        self._notice = [(colour, text)]
        gmsh.logger.write(text)

    def _is_stale(self) -> bool:
        if not self._shown:
            return False
        try:
            return (
                bool(self._panel.changes())
                or self._ran != Path(self._panel.form.project).read_bytes()
            )
        except OSError:
            return True

    def _draw(self) -> None:
        self._stale = self._is_stale()
        self._words.outdate(self._stale)
        gmsh.graphics.draw()

    def _redraw(self) -> None:
        shown = self._shown
        self._words.head(self._notice, verdict_lines(shown.done) + shown.caption() if shown else [])
        gmsh.fltk.update()
        self._draw()
        gmsh.fltk.setStatusMessage("" if self._child else "Ready")
