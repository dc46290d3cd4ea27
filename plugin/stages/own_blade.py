"""The analyst's own solid model of a blade: read, completed by the project's keys, and placed."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from icebelt.meshing.blade_cuts import cut_blade
from icebelt.meshing.blade_form import BladeForm
from icebelt.meshing.blade_mesh import BladeMesh
from icebelt.meshing.blade_points import ROOT_SLACK
from icebelt.meshing.blade_skin import facing_shaft, locate_blade, skin_triangles
from icebelt.meshing.cell_shapes import face_normals, skin_faces
from icebelt.meshing.model import FEModel, Section, Support
from icebelt.meshing.shaft_axes import Move
from icebelt.project.own_model import held_axes
from icebelt.project.propeller import Propeller
from icebelt.rules.arrays import Floats
from icebelt.rules.errors import InputError
from icebelt.stages.blade_model import blade_metal
from icebelt.stages.context import Context
from icebelt.stages.input_files import record_input
from icebelt.stages.kept import own_blade
from icebelt.stages.own_model import named

ODD_MODULUS = 0.15  # how far the file's may lie from that of the project's material


def to_shaft(keys: Propeller) -> Move:
    return Move.to_shaft(keys.forward, np.array(keys.shaft_point_m, float))


def form_of(keys: Propeller, triangles_mm: Floats, key: str) -> BladeForm:
    """From the skin of the mesh that `key` names, along the file's axes."""
    try:
        triangles = to_shaft(keys).points(triangles_mm) / 1000
        return BladeForm(cut_blade(triangles, (keys.hub_diameter_m or 0) / 2))
    except InputError as error:
        error.key = key if error.key == "geometry" else error.key
        error.cure = error.cure.replace(", or `scale` for a model", "")
        raise


@dataclass(frozen=True)
class OwnBlade:
    keys: Propeller
    model: FEModel  # along the file's axes

    @classmethod
    def read(cls, context: Context, keys: Propeller) -> "OwnBlade":
        assert keys.model and keys.unit
        if not keys.model.is_file():
            cure = "Paths are relative to the project file."
            raise InputError(f"there is no file {keys.model}", key="model", cure=cure)
        model = own_blade(context.cache, keys)
        _describe_file(context, keys, model)
        return cls(keys, model)

    def form(self) -> BladeForm:
        return form_of(self.keys, skin_triangles(self.model), "model")

    def mesh(self, context: Context, form: BladeForm) -> BladeMesh:
        """In the shaft's frame, with a material and supports."""
        model = replace(self.model, sections=self._sections(context))
        model = to_shaft(self.keys).solid(replace(model, supports=self._supports()))
        if not model.supports:
            model = replace(model, supports=[_root_support(form, model)])
            context.results.warn(
                "The blade's model has no supports, so it is clamped where its root faces the "
                "shaft. Hold it there in any deck of your own, or give propeller.supports."
            )
        return locate_blade(form, model)

    def _supports(self) -> list[Support]:
        model, supports = self.model, list(self.model.supports)
        for name, said in (self.keys.supports or {}).items():
            nodes = named(model.node_sets, name, "supports")
            axes = tuple(axis for axis in held_axes(said) if axis < 3)
            if not axes or (len(axes) < 3 and model.node_axes.keys() & set(nodes.tolist())):
                why = "have axes of their own" if axes else "are a solid's, and have no rotations"
                raise InputError(
                    f"the nodes of {name!r} {why}", key="supports", cure='Use "fixed".'
                )
            supports.append(Support(f"held {name}", nodes, axes))
        return supports

    def _sections(self, context: Context) -> list[Section]:
        """The project's figures stand for those of the file's commonest material."""
        keys, model, ours = self.keys, self.model, blade_metal(self.keys)
        if not model.sections:
            context.results.assume("blade", "The file gives no material, so the project's is used.")
            return [Section("blade", np.arange(len(model.cells)), ours)]
        uses = Counter(s.material for s in model.sections for _ in s.elements)
        ((theirs, _),) = uses.most_common(1)
        if len(uses) > 1:
            context.results.warn(
                f"The blade's model has {len(uses)} materials. All are judged as {keys.material}."
            )
        if not keys.youngs_mpa and abs(theirs.youngs_mpa / ours.youngs_mpa - 1) > ODD_MODULUS:
            context.results.warn(
                f"{theirs.name!r} has E = {theirs.youngs_mpa:.0f} MPa, which is used, but "
                f"{keys.material} has about {ours.youngs_mpa:.0f} MPa. Check `material` and `unit`."
            )
        given = {"youngs_mpa": keys.youngs_mpa, "poisson": keys.poisson}
        poisson = theirs.poisson if keys.poisson is None else keys.poisson
        used = replace(theirs, youngs_mpa=keys.youngs_mpa or theirs.youngs_mpa, poisson=poisson)
        for key, value in given.items():
            if value is not None and not np.isclose(value, getattr(theirs, key), rtol=0.02):
                context.results.warn(
                    f"propeller.{key} = {value:g} is used in place of the file's "
                    f"{getattr(theirs, key):g}."
                )
        return [replace(s, material=used) if s.material == theirs else s for s in model.sections]


def _root_support(form: BladeForm, model: FEModel) -> Support:
    faces, points = skin_faces(model), model.points_mm / 1000
    inner = np.hypot(*points[:, 1:].T) < form.root + 2 * ROOT_SLACK * form.radius
    facing = facing_shaft(points[faces].mean(axis=1), face_normals(points, faces))
    if not len(nodes := np.unique(faces[facing & inner[faces].all(axis=1)])):
        cure = 'Add them to the model, or name node sets, as supports = { root = "fixed" }.'
        raise InputError("the model has none", key="supports", cure=cure)
    return Support("root", nodes)


def _describe_file(context: Context, keys: Propeller, model: FEModel) -> None:
    results, source = context.results, model.source
    assert source and keys.model
    for path in source.files[1:]:
        record_input(results, path)
    results.assume(
        "blade",
        f"The model is {keys.model.name}: {len(model.points_mm):,} nodes and {len(model.cells):,} "
        f"solids. Its unit of length is {keys.unit}, and that of force {source.force_n:g} N.",
    )
    for note in source.notes:
        results.assume("blade", note)
    if source.left_out and not keys.stresses:
        cards = ", ".join(f"{count} {card}" for card, count in source.left_out.items())
        results.warn(f"The blade model's own loads are left out, as the ice acts alone: {cards}.")
