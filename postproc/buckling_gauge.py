"""The buckling check of a shell model: its panels, and then its stiffeners as wholes."""

from __future__ import annotations

from itertools import starmap

import numpy as np
import scipy

from icebelt.meshing.members import Structure
from icebelt.postproc.gauges import Loaded, Spot, rows_of
from icebelt.postproc.panel_windows import make_windows
from icebelt.rules.arrays import Floats, Ints
from icebelt.rules.buckling import PanelCheck, PanelStress, bounds, check_panels, least_reductions
from icebelt.rules.scantling import Working
from icebelt.rules.stiffener_buckling import LEAST_COMPRESSION, StiffenedStrip

FLOORED = "u of the frames (with σ_x at least 0.25·σ_F)"


class BucklingGauge:
    def __init__(self, structure: Structure, yield_mpa: float, safety: float):
        self.yield_mpa, self.safety = yield_mpa, safety
        self.windows = w = make_windows(structure.panels, structure.judged)
        self._sizes = w.a_mm, w.b_mm, w.thickness_mm, w.free_edge, w.edge_factor
        self._least = [kappa[:, None] for kappa in least_reductions(*self._sizes, yield_mpa)]
        self.spots = [Spot(p.kind, p.member, p.label) for p in structure.panels]
        spans, count = structure.stiffeners, len(self.spots)
        self.spots += [
            Spot("frame", span.member, f"{mode} buckling of the {span.member}")
            for mode in ("lateral", "torsional")
            for span in spans
        ]
        self.spot = np.r_[w.panel, np.arange(count, len(self.spots))]
        self._strips = [
            StiffenedStrip(s.profile, s.length_mm, s.spacing_mm, s.plate_mm, yield_mpa)
            for s in spans
        ]
        self._alike: dict[StiffenedStrip, list[int]] = {}
        for number, strip in enumerate(self._strips):
            self._alike.setdefault(strip, []).append(number)

        def mean(elements: Ints, areas: Floats) -> scipy.sparse.csr_array:
            return rows_of(elements, areas / areas.sum(axis=1, keepdims=True), structure)

        none = w.mean[:0]
        self._plating, self._own, self._sections = (
            scipy.sparse.vstack([none, *starmap(mean, groups)], "csr")
            for groups in (
                [(s.plating[None], structure.geometry.area_mm2[s.plating[None]]) for s in spans],
                [(s.own.reshape(1, -1), s.own_mm2.reshape(1, -1)) for s in spans],
                [(s.own, s.own_mm2) for s in spans],
            )
        )
        self._first_sections = np.cumsum([0, *(len(span.own) for span in spans)])[:-1]
        self.elements = scipy.sparse.vstack([w.mean, self._own, self._own], "csr")
        columns = [(3 * span.nodes[:, None] + np.arange(3)).ravel() for span in spans]
        weights = np.concatenate([[], *(span.to_pressure.ravel() for span in spans)])
        parts = (
            weights,
            np.concatenate([np.empty(0, int), *columns]),
            np.cumsum([0, *map(len, columns)]),
        )
        self._pressure = scipy.sparse.csr_array(
            parts, (len(spans), structure.model.points_mm.size)
        ).T.tocsr()

    def read(self, loaded: Loaded, worst: Floats) -> Floats:
        """The full criterion is slow, so bounds first rule out the windows that cannot matter."""
        stress = self.windows.stress(loaded.stress)
        free, scale = self.windows.free_edge[:, None], self.safety / self.yield_mpa
        values, high = bounds(stress, free, *self._least)
        values *= scale
        stiffeners = self._stiffeners(loaded)
        by_case = np.maximum(values.max(axis=0), stiffeners.max(axis=0, initial=0))
        by_row = np.maximum(values.max(axis=1), worst[: len(values)])
        rows, cases = np.nonzero(scale * high >= np.minimum(by_row[:, None], by_case))
        values[rows, cases] = self._panels(stress, rows, cases).utilisation
        return np.concatenate([values, stiffeners])

    def working(self, row: int, loaded: Loaded) -> Working:
        """With what the text's floor on a frame's compression would give. It is not taken."""
        floored = self._stiffeners(loaded, LEAST_COMPRESSION * self.yield_mpa)
        return self._figures(row, loaded) | (
            {FLOORED: float(floored.max())} if self._strips else {}
        )

    def _figures(self, row: int, loaded: Loaded) -> Working:
        windows = self.windows
        if row < len(windows.panel):
            found = self._panels(windows.stress(loaded.stress), np.array([row]), np.array([0]))
            names = "a, mm", "b, mm", "t, mm", "σ_x, MPa", "σ_y, MPa", "τ, MPa", "κ_x", "κ_y", "κ_τ"
            figures = [
                *(size[[row]] for size in self._sizes[:3]),
                *found.stresses,
                *found.reductions,
            ]
            return {name: float(figure[0]) for name, figure in zip(names, figures, strict=True)}
        torsional, k = divmod(row - len(windows.panel), len(self._strips))
        strip = self._strips[k]
        sigma_x, sigma_y, tau, peak, pressure = (float(v[k, 0]) for v in self._span_loads(loaded))
        working: Working = {"a, mm": strip.a, "b, mm": strip.b, "σ_x, MPa": sigma_x}
        if torsional:
            return working | {
                "σ_x, MPa": peak,
                "σ_KiT, MPa": strip.torsional_stress,
                "κ_T": strip.torsional_reduction,
            }
        working |= {"σ_y, MPa": sigma_y, "τ, MPa": tau, "equivalent P, MPa": pressure}
        return working | {"Z_st, cm³": strip.section[1] / 1000, "c_f, MPa": strip.elastic_support}

    def _panels(self, stress: PanelStress, rows: Ints, cases: Ints) -> PanelCheck:
        (x0, x1), (y0, y1) = ((end[rows, cases] for end in ends) for ends in (stress.x, stress.y))
        picked = PanelStress((x0, x1), (y0, y1), stress.shear[rows, cases])
        a, b, t, free, F1 = (size[rows] for size in self._sizes)
        return check_panels(picked, a, b, t, free, F1, self.yield_mpa, self.safety)

    def _span_loads(self, loaded: Loaded) -> list[Floats]:
        """For each span, compression positive: σ_x, the mean of the plating or of the stiffener,
        whichever is more; the plating's mean compression across it, and mean size of shear; the
        σ_x of the stiffener's worst section; and the pressure."""
        along, across, shear = loaded.stress
        sigma_x = -np.minimum(self._plating @ along, self._own @ along)
        peak = -np.minimum.reduceat(self._sections @ along, self._first_sections)
        return [
            sigma_x,
            -(self._plating @ np.minimum(across, 0)),
            self._plating @ np.abs(shear),
            np.maximum(sigma_x, peak),
            (loaded.forces_n @ self._pressure).toarray().T,
        ]

    def _stiffeners(self, loaded: Loaded, least_mpa: float = 0.0) -> Floats:
        sigma_x, sigma_y, tau, peak, pressure = self._span_loads(loaded)
        sigma_x, peak = (np.where(s > 0, np.maximum(s, least_mpa), s) for s in (sigma_x, peak))
        values = np.empty((2, *peak.shape))
        for strip, k in self._alike.items():
            values[0, k] = strip.lateral(sigma_x[k], sigma_y[k], tau[k], pressure[k])
            values[1, k] = strip.torsional(peak[k])
        return self.safety * values.reshape(-1, peak.shape[1])
