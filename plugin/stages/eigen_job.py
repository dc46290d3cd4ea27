"""The lowest elastic buckling mode of a side structure, by CalculiX."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icebelt.loadcases.case import LoadCase
from icebelt.meshing.model import FEModel
from icebelt.postproc.side_pictures import mode_picture
from icebelt.postproc.side_views import SideViews
from icebelt.solver.deck import Deck, buckling_deck
from icebelt.solver.solution import Solution
from icebelt.stages.context import Context, Solved

TITLE = "Lowest elastic buckling mode"
CLAUSE = "CalculiX *BUCKLE"
MODE = "buckling_mode"  # its array in the result mesh


@dataclass
class EigenJob:
    context: Context
    views: SideViews
    case: LoadCase
    utilisation: float  # of the buckling check in that case
    doubt: str
    cases: Sequence[LoadCase] = ()
    builtin: Sequence[Solution] = ()

    @property
    def model(self) -> FEModel:
        return self.views.structure.model

    @cached_property
    def decks(self) -> list[Deck]:
        return [buckling_deck(self.model, self.case, self.utilisation)]

    def leave_unjudged(self, reason: str) -> None:
        id = f"{self.views.id}.eigen_buckling"
        self.context.results.not_assessed(id, "ratio", CLAUSE, TITLE, reason)

    def judge(self, solved: Solved | None) -> None:
        from icebelt.postproc.readback import read_buckling

        if solved is None:
            self.leave_unjudged("It needs CalculiX.")
            return
        results, id = self.context.results, self.views.id
        factor, mode = read_buckling(self.decks[0], solved.folder)
        x, _, z = peak = self.model.points_mm[np.linalg.norm(mode, axis=1).argmax()] / 1000
        where = f"largest at x = {x:.2f} m, z = {z:.2f} m; case {self.case.name}"
        label = "The load over which it buckles elastically, as a multiple of the patch's"
        results.value(f"{id}.buckling_factor", factor, "ratio", CLAUSE, label)
        safety = self.context.project.rules.buckling_safety_factor
        figures = safety, factor, "ratio", CLAUSE, TITLE, where
        results.check(f"{id}.eigen_buckling", *figures, doubt=self.doubt)
        check = results.checks[f"{id}.eigen_buckling"]
        check.confirmed, check.place = True, self.views.place(peak, self.case.name, MODE)
        self.context.pictures.append(mode_picture(self.views, mode, factor))
        self.context.meshes[-1].point_data[MODE] = self.views.at_points(mode)
