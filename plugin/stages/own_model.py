"""The analyst's own model: read, and completed by the project's keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from icebelt.cache import OFF, Cache
from icebelt.meshing import scantlings
from icebelt.meshing.beams import Beams
from icebelt.meshing.files import is_file
from icebelt.meshing.model import FEModel, Numbers, Support
from icebelt.meshing.recognition import Recognised, recognise
from icebelt.meshing.recognition.facets import Facets
from icebelt.meshing.recognition.kinds import Box
from icebelt.project.own_model import OwnModel, held_axes
from icebelt.rules.arrays import Ints
from icebelt.rules.errors import InputError, located
from icebelt.rules.profiles import Profile, parse_profile
from icebelt.stages.kept import own_side


def named(sets: Mapping[str, Ints], name: str, key: str) -> Ints:
    """A set, whatever the case of its name."""
    folded = {known.casefold(): known for known in sets}
    if name in sets or name.casefold() in folded:
        return sets[name if name in sets else folded[name.casefold()]]
    near = [folded[known] for known in get_close_matches(name.casefold(), folded, n=1)]
    listed = ", ".join(map(repr, [*sets][:30])) or "none"
    cure = f"Did you mean {near[0]!r}?" if near else f"Its sets are {listed}."
    raise InputError(f"the model has no set {name!r}", key=key, cure=cure)


@dataclass(frozen=True)
class OwnFile:
    keys: OwnModel
    cache: Cache = OFF

    @cached_property
    def read(self) -> FEModel:
        keys = self.keys
        if not is_file(keys.model):
            cure = "Paths are relative to the project file."
            raise InputError(f"there is no file {keys.model}", key="model", cure=cure)
        return own_side(self.cache, keys)

    @cached_property
    def given(self) -> FEModel:
        """With the project's thicknesses and supports, but not yet its profiles."""
        model, keys = self.read, self.keys
        for name, thickness in (keys.thickness_mm or {}).items():
            cells = named(model.element_sets, name, "thickness_mm")
            model = scantlings.with_thickness(
                model, name, cells[cells < len(model.cells)], thickness
            )
        supports = [
            Support(f"held {name}", named(model.node_sets, name, "supports"), held_axes(axes))
            for name, axes in (keys.supports or {}).items()
        ]
        model = replace(model, supports=[*model.supports, *supports])
        if not len(model.cells):
            raise InputError("it holds no shell elements", key="model", cure="Give a shell model.")
        if len(bare := np.flatnonzero(np.isnan(model.thickness_mm))):
            groups = [name for name, there in model.element_sets.items() if bare[0] in there]
            example = f'"{groups[0] if groups else "GROUP"}" = 24'
            problem = (
                f"{len(bare)} shells have none, such as {model.element_numbers.label(bare[0])}"
            )
            cure = f"Give each group's, as thickness_mm = {{ {example} }}."
            raise InputError(problem, key="thickness_mm", cure=cure)
        if not model.supports and not any(spring.nodes[1] is None for spring in model.springs):
            cure = 'Add them to the model, or name node sets, as supports = { edges = "pinned" }.'
            raise InputError("the model has none", key="supports", cure=cure)
        return _without_bare_lines(model, self._in_sets(model, keys.profiles or {}, "profiles"))

    @property
    def bare_lines(self) -> int:
        """Line elements that have no section, and so are no part of the model."""
        return len(self.read.beams) - len(self.given.beams)

    @staticmethod
    def _in_sets(model: FEModel, names: Iterable[str], key: str) -> Ints:
        sets = [named(model.element_sets, name, key) for name in names]
        return np.unique(np.concatenate([np.empty(0, int), *sets]))

    @cached_property
    def profiles(self) -> list[tuple[str, Ints, Profile]]:
        """Each named set, with its profile as built."""
        return [
            (name, named(self.given.element_sets, name, "profiles"), parse_profile(profile))
            for name, profile in (self.keys.profiles or {}).items()
        ]

    @cached_property
    def sea(self) -> int:
        """The sign of y towards the sea. Of a model of both sides, starboard is assessed."""
        if self.keys.outboard:
            return 1 if self.keys.outboard == "+y" else -1
        y = self.given.points_mm[self.given.cells, 1]
        return 1 if y.max() > -1.05 * y.min() else -1

    @cached_property
    def roles(self) -> dict[str, Ints]:
        sets = self.keys.sets.model_dump(exclude_none=True).items()
        return {k.removesuffix("s"): self._in_sets(self.given, v, f"sets.{k}") for k, v in sets}

    @cached_property
    def _plates(self) -> Facets:
        """The shells alone."""
        cells = len(self.given.cells)
        roles = {role: elements[elements < cells] for role, elements in self.roles.items()}
        return Facets(replace(self.given, beams=Beams()), self.sea, roles)

    def recognised(self, shell_mm: float = 0.0, member_mm: float = 0.0) -> Recognised:
        """In net scantlings, after these corrosion additions."""
        model, keys = self.given, self.keys
        if keys.thickness == "gross" and (shell_mm or member_mm):
            replaced = self._in_sets(model, keys.profiles or {}, "profiles") - len(model.cells)
            model = scantlings.net_shells(model, self._plates.is_skin, shell_mm, member_mm)
            model = scantlings.net_beams(
                model, member_mm, np.isin(range(len(model.beams)), replaced)
            )
        for name, elements, profile in self.profiles:
            if len(beams := elements[elements >= len(model.cells)] - len(model.cells)):
                with located("profiles"):
                    model = self._with_profile(model, name, beams, profile.net(member_mm))
        transverse = None if keys.framing is None else keys.framing == "transverse"
        return recognise(model, self.sea, Box(keys.x_m, keys.z_m), self.roles, transverse)

    def _with_profile(self, model: FEModel, name: str, beams: Ints, profile: Profile) -> FEModel:
        plates, plate_mm = self._plates, np.zeros(len(model.points_mm))
        shell = plates.wetted.elements
        plate_mm[plates.nodes_of(shell)] = model.thickness_mm[shell, None]
        if not plate_mm[model.beams.nodes[beams, :2]].all():
            cure = "Name only beams that lie on it, and give the others their shape in the model."
            raise InputError(f"some beams of {name!r} are not on the wetted shell", cure=cure)
        return scantlings.with_profile(model, name, beams, profile, plates.inward, plate_mm)


def _without_bare_lines(model: FEModel, profiled: Ints) -> FEModel:
    """Gmsh writes the lines of every physical curve, those that only mark supports too."""
    beams, cells = model.beams, len(model.cells)
    kept = (beams.section >= 0) | np.isin(cells + np.arange(len(beams)), profiled)
    if kept.all() or model.source is None:
        return model
    stays = np.r_[np.ones(cells, bool), kept]
    place, numbers = np.cumsum(stays) - 1, model.source.elements
    arrays = beams.nodes[kept], beams.z_axis[kept], beams.offsets_mm[kept], beams.section[kept]
    return replace(
        model,
        beams=Beams(*arrays, beams.sections),
        judged=np.arange(stays.sum()),
        element_sets={
            name: place[e[stays[e]]] for name, e in model.element_sets.items() if stays[e].any()
        },
        source=replace(model.source, elements=Numbers(numbers.ids[stays], numbers.instances)),
    )
