"""Everything that a command found: the contents of results.json."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, computed_field

from icebelt.meshing.files import read_bytes
from icebelt.meshing.limits import RESULT_BYTES
from icebelt.rules.errors import InputError
from icebelt.rules.scantling import Working

Command = Literal["rules", "prepare", "check", "run", "size"]
Verdict = Literal["pass", "fail", "incomplete"]
Status = Literal["pass", "fail", "not_assessed"]
Vector = tuple[float, float, float]


class Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class Value(Record):
    value: int | float
    unit: str
    clause: str
    label: str
    formula: str = ""  # a statement to a line, in the symbols of `working`
    working: Working = Field(default_factory=dict)


class Place(Record):
    mesh: str  # its file
    point_m: Vector
    case: str | None = None
    field: str | None = None  # the mesh's array that shows the check; a formula's has none


class Check(Record):
    """The safety factor is inside the capacity. A check that was not made gives its reason."""

    demand: float | None = None
    capacity: float | None = None
    unit: str
    utilisation: float | None = None
    status: Status
    clause: str
    where: str = ""
    label: str
    reason: str = ""
    confirmed: bool | None = None  # of an FE check: whether its figures are CalculiX's
    formula: str = ""  # the first line is the criterion, as demand ≤ capacity
    working: Working = Field(default_factory=dict)
    place: Place | None = None


def figures_of(record: Value | Check) -> Working:
    """Its working, without the text that its formula already shows."""
    return {
        name: figure
        for name, figure in record.working.items()
        if not (name.endswith("formula") and str(figure) in record.formula)
    }


class Table(Record):
    title: str
    columns: list[str]
    rows: list[list[int | float | str | None]]
    note: str = ""


class Figure(Record):
    file: str
    caption: str


class MeshField(Record):
    """An array of a .vtu file. It is NaN, or −1 for labels, where it does not apply."""

    label: str
    unit: str
    # A "number" only identifies. A utilisation's limit is 1. Labels count through `names`.
    kind: Literal["labels", "number", "scalar", "utilisation", "displacement", "tensor"]
    on: Literal["points", "cells"]
    case: str | None = None
    note: str = ""  # what the label leaves unsaid; it goes with the legend
    names: list[str] = Field(default_factory=list)
    colours: list[str] = Field(default_factory=list)


class Outline(Record):
    name: str
    case: str | None = None
    points_m: list[Vector]


class MeshFile(Record):
    title: str
    frame: Literal["ship", "shaft"]  # the shaft's x points ahead, from the propeller
    fields: dict[str, MeshField]
    outlines: list[Outline] = Field(default_factory=list)


class Frame(Record):
    """A result mesh's point p lies at origin_m + p @ axes, along the geometry file's own axes."""

    origin_m: Vector = (0.0, 0.0, 0.0)
    axes: tuple[Vector, Vector, Vector] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class Results(Record):
    """Ids are dotted, and start with the part of the ship that they belong to."""

    format: Literal[1] = 1
    command: Command
    ship: str
    ice_class: str
    values: dict[str, Value] = Field(default_factory=dict)
    checks: dict[str, Check] = Field(default_factory=dict)
    warnings: list[str] = Field(default_factory=list)
    pending: list[str] = Field(default_factory=list)  # checks that this command does not make
    highest_classes: dict[str, str] = Field(default_factory=dict)  # by rule set, when compared
    assumptions: dict[str, list[str]] = Field(default_factory=dict)
    tables: dict[str, Table] = Field(default_factory=dict)
    pictures: dict[str, Figure] = Field(default_factory=dict)
    meshes: dict[str, MeshFile] = Field(default_factory=dict)  # by the name of each .vtu file
    frames: dict[str, Frame] = Field(default_factory=lambda: {"ship": Frame(), "shaft": Frame()})
    inputs: dict[str, str] = Field(default_factory=dict)  # SHA-256 of each
    editions: dict[str, str] = Field(default_factory=dict)
    versions: dict[str, str] = Field(default_factory=dict)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Verdict:
        statuses = {check.status for check in self.checks.values()}
        if "fail" in statuses:
            return "fail"
        return "pass" if statuses == {"pass"} and not self.pending else "incomplete"

    @property
    def unconfirmed(self) -> bool:
        """Whether any check rests on the built-in solver alone."""
        return any(check.confirmed is False for check in self.checks.values())

    @classmethod
    def read(cls, path: str | Path) -> "Results":
        """Of a results.json or its folder. Raises `InputError` if the file is missing or damaged,
        or of a newer format."""
        path = Path(path) / "results.json" if Path(path).is_dir() else Path(path)
        try:
            return cls.model_validate_json(read_bytes(path, RESULT_BYTES))
        except ValidationError as error:
            for fault in (fault for fault in error.errors() if fault["loc"] == ("format",)):
                problem = f"this icebelt reads format 1, not {fault['input']!r}"
                raise InputError(
                    problem, key="format", file=path, cure="Install a newer one."
                ) from None
            cure = "Run the project again."
            raise InputError("this icebelt cannot read it", file=path, cure=cure) from None

    def value(
        self,
        id: str,
        value: float,
        unit: str,
        clause: str,
        label: str,
        working: Working | None = None,
    ) -> None:
        number = value if isinstance(value, int) else float(value)
        self.values[id] = Value(
            value=number, unit=unit, clause=clause, label=label, working=working or {}
        )

    def check(
        self,
        id: str,
        demand: float,
        capacity: float,
        unit: str,
        clause: str,
        label: str,
        where: str = "",
        working: Working | None = None,
        doubt: str = "",
    ) -> None:
        """Record a check. With a `doubt` about its footing it can fail, but never pass."""
        status: Status = "fail" if demand > capacity else "not_assessed" if doubt else "pass"
        self.checks[id] = Check(
            demand=demand,
            capacity=capacity,
            unit=unit,
            utilisation=demand / capacity,
            status=status,
            clause=clause,
            where=where,
            label=label,
            reason=doubt,
            working=working or {},
        )

    def not_assessed(self, id: str, unit: str, clause: str, label: str, reason: str) -> None:
        self.checks[id] = Check(
            unit=unit, status="not_assessed", clause=clause, label=label, reason=reason
        )

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def assume(self, part: str, text: str) -> None:
        self.assumptions.setdefault(part, []).append(text)
