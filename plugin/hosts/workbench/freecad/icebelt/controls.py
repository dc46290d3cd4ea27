"""The frame of the panel: its buttons, its progress and its message, over two tabs."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import FreeCADGui

from .process import STOPPED, Event
from .qt import QtCore, QtGui, label, row

MARGINS_PX = 90
STEPS = {
    "zone": ("Zone", "Areas, loads and formula checks; no FE (icebelt rules)"),
    "mesh": ("Mesh", "Also mesh, and write decks to solve elsewhere (icebelt prepare)"),
    "solve": ("Solve", "Everything, up to the verdict (icebelt run)"),
    "check": ("Check", "Judge the results of decks that you have solved (icebelt check)"),
    "save": ("Save", "Only write the project file"),
}
DOING = {
    "form": "Reading the project",
    "save": "Saving the project",
    "step": "Starting",
    "meshes": "Loading the results",
}


class Controls:
    def __init__(self, press: Callable[[str], None], results: Any, solver: str):
        def button(name: str, text: str, tip: str = "") -> Any:
            made = QtGui.QPushButton(text, objectName=name, toolTip=tip, minimumWidth=40)
            made.setAutoDefault(False)
            made.clicked.connect(lambda *_: press(name))
            return made

        self._solver = QtGui.QComboBox(objectName="solver")
        for name, text in (
            ("auto", "Confirm with CalculiX, if it is there"),
            ("calculix", "Confirm with CalculiX"),
            ("builtin", "Built-in solver only, unconfirmed"),
        ):
            self._solver.addItem(text, name)
        self._solver.setCurrentIndex(self._solver.findData(solver))
        self._steps = row(*(button(name, *words) for name, words in STEPS.items()))
        self._again = button("open", "Try again")
        self._bar, self._doing = QtGui.QProgressBar(textVisible=False), label(name="doing")
        self._running = row(self._bar, button("cancel", "Cancel"))
        self._message = label(name="message")
        self._tabs = QtGui.QTabWidget(objectName="tabs", documentMode=True)
        self._project = QtGui.QWidget()
        QtGui.QVBoxLayout(self._project).setContentsMargins(0, 4, 0, 0)
        self._tabs.addTab(self._project, "Project")
        self._tabs.addTab(results, "Results")
        self.widget = QtGui.QWidget(objectName="icebelt.panel", windowTitle="icebelt")
        self.widget.setWindowIcon(QtGui.QIcon(str(Path(__file__).with_name("hull.svg"))))
        layout = QtGui.QVBoxLayout(self.widget)
        top = self._steps, self._solver, self._running, self._doing, self._message, self._again
        for widget in (*top, self._tabs):
            layout.addWidget(widget)
        self._fields: Any = None

    @property
    def solver(self) -> str:
        return str(self._solver.currentData())

    def set_project(self, fields: Any) -> None:
        if self._fields is not None:
            self._fields.setParent(None)
            self._fields.deleteLater()
        self._fields = fields
        self._project.layout().addWidget(fields)
        self.set_busy(False)
        self._widen()

    def _widen(self) -> None:
        """FreeCAD's dock starts narrower than the fields, and would cut them off."""
        dock = self.widget
        while dock is not None and not isinstance(dock, QtGui.QDockWidget):
            dock = dock.parentWidget()
        wanted = self._fields.minimumSizeHint().width() + MARGINS_PX
        wanted = max(wanted, self._fields.tabBar().sizeHint().width() + MARGINS_PX)
        if dock is not None and dock.width() < wanted:
            FreeCADGui.getMainWindow().resizeDocks([dock], [wanted], QtCore.Qt.Horizontal)

    def set_busy(self, busy: bool, command: str = "") -> None:
        ready = self._fields is not None
        for widget in (self._steps, self._solver, self._project):
            widget.setEnabled(ready and not busy)
        self._tabs.setVisible(ready)
        self._again.setVisible(not ready and not busy)
        for widget in (self._running, self._doing):
            widget.setVisible(busy)
        self.progress({"text": DOING.get(command, ""), "done": 0, "total": 0 if busy else 1})

    def progress(self, event: Event) -> None:
        self._doing.setText(event["text"])
        self._bar.setRange(0, event["total"])
        self._bar.setValue(event["done"])

    def say(self, text: str, fault: bool = True) -> None:
        loud = fault and text != STOPPED
        self._message.setText(text)
        self._message.setStyleSheet("background: #ffd9c2; color: black; padding: 6px" * loud)
        self._message.setVisible(bool(text))

    def show_project(self) -> None:
        self._tabs.setCurrentIndex(0)

    def show_results(self) -> None:
        self._tabs.setCurrentIndex(1)
