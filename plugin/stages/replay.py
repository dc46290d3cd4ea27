"""A whole `run` or `rules` that has been made before: its files, copied from the cache."""

from dataclasses import dataclass

from icebelt.cache.store import OFF, Files, Slot
from icebelt.output import DECKS, RESULTS, Output
from icebelt.postproc.results import Results
from icebelt.rules.errors import IcebeltError
from icebelt.solver.calculix import ccx_identity
from icebelt.stages.context import Context
from icebelt.stages.decks import lay_decks, outputs_of
from icebelt.stages.kept import own_models
from icebelt.stages.prepared import RECORD, Prepared

KIND = "command"


@dataclass(frozen=True)
class Note:
    results: Results
    prepared: Prepared | None  # if decks were written


class Replay:
    """Make it before the command reads any file."""

    def __init__(self, context: Context, output: Output, calculix: bool, absent: str):
        """`calculix` says whether it will be run, and `absent` why it cannot be."""
        self.context, self.output = context, output
        self.slot = _slot(context, calculix, absent)

    def restore(self) -> Results | None:
        """None if the command has to be made, and then nothing has been written."""
        if not (found := self.slot.get_files()):
            return None
        files, note = found
        if any(map(self.output.is_foreign, [*files, *_solved(note.prepared)])):
            return None
        self.slot.announce("everything, since nothing has changed")
        if note.prepared:
            self._lay(files, note.prepared)
        for name in sorted(files, key=lambda name: name == RESULTS):
            self.output.write(name, files[name])
        return note.results

    def _lay(self, files: Files, prepared: Prepared) -> None:
        texts = {name: files.pop(f"{DECKS}/{name}").decode() for name in prepared.files}
        lay_decks(self.output, prepared.format, prepared.stamps, texts)

    def keep(self) -> None:
        """Not if anyone else had a hand in it, or if another try might assess more."""
        context, output, results = self.context, self.output, self.context.results
        others = (check for id, check in results.checks.items() if not id.startswith("belt."))
        lacking = any(
            check.status == "not_assessed" for check in others
        )  # a belt tells its mishaps
        if not (self.slot.key and context.repeatable and output.undisturbed) or lacking:
            return
        names, prepared = set(output.claimed), None
        if f"{DECKS}/{RECORD}" in names:
            prepared = Prepared.read(output.folder / DECKS)
            if prepared is None or prepared.edited(output.folder / DECKS):
                return
            names.remove(f"{DECKS}/{RECORD}")
            names |= {f"{DECKS}/{name}" for name in prepared.files}
            names |= {name for name in _solved(prepared) if (output.folder / name).exists()}
        if not any(map(output.is_foreign, names)):
            paths = {name: output.folder / name for name in sorted(names)}
            self.slot.put_files(paths, Note(results, prepared))


def _solved(prepared: Prepared | None) -> list[str]:
    return [name for deck in prepared.files for name in outputs_of(deck)] if prepared else []


def _slot(context: Context, calculix: bool, absent: str) -> Slot:
    """A scheduler's workers have programs of their own, which are not known here."""
    project, cache, command = context.project, context.cache, context.results.command
    if command not in ("run", "rules") or context.options.scheduler or not cache.keeps(KIND):
        return OFF.slot(KIND, None)
    solves = calculix and (project.structure or project.belt or project.propeller)
    try:
        models, solver = own_models(cache, project), ccx_identity() if solves else absent
    except IcebeltError:  # the command raises it in its turn, and says where
        return OFF.slot(KIND, None)
    # Warnings may name a file by its whole path, and the report tells which keys the file gives.
    paths = [str(path) for model in models if model.source for path in model.source.files]
    texts = repr(project.model_dump()), project.sha256, paths
    return cache.slot(
        KIND, (command, context.options, solver, project, project.path, models, texts)
    )
