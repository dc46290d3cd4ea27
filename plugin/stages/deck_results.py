"""The results that lie beside the decks: found, read, and handed to their jobs."""

from collections.abc import Sequence
from pathlib import Path

from icebelt.meshing.files import format_of, sha256_of
from icebelt.output import DECKS, Output
from icebelt.postproc.result_files import beside
from icebelt.rules.errors import InputError
from icebelt.solver.solution import Solution
from icebelt.stages.context import Context, Job, Solved
from icebelt.stages.deck_part import Part, heading, holds
from icebelt.stages.prepared import RECORD, Prepared, by_model, digest_of_results, stamps_in

PREPARE = "Run `icebelt prepare` with the same -o, and solve its decks unchanged."


class DeckResults:
    def __init__(self, context: Context, output: Output, parts: Sequence[Part]):
        self.context, self.output, self.folder = context, output, output.folder / DECKS
        self.parts = parts

    def check(self) -> None:
        if not self.parts:
            return
        prepared, stems = self._require_prepared(), [p.stem for p in self.parts if p.job.cases]
        brought = by_model(prepared.brought(self.folder), stems)
        for path in brought[None]:
            names = " or ".join(f"{stem}{format_of(path)}" for stem in stems)
            self.context.results.warn(
                f"{path.name} was not read. To have it read, call it {names}."
            )
        for part in self.parts:
            self.context.say(f"Checking {part.job.model.name}")
            if part.job.cases:
                self._check(part, brought[part.stem], prepared)
            elif part.obstacle:
                part.do_without(self.context)
            else:
                self.judge_decks(part, self.folder / part.home(prepared.format))

    def _require_prepared(self) -> Prepared:
        prepared = Prepared.read(self.folder)
        if prepared is None:
            raise InputError(f"nothing has been prepared in {self.folder}", cure=PREPARE)
        for part in self.parts:
            if part.job.cases and prepared.stamps.get(part.stem) != part.stamp:
                problem = f"{self.folder} does not hold the {part.stem} that this project gives"
                raise InputError(f"{problem}: one of them has changed", cure=PREPARE)
        return prepared

    def _check(self, part: Part, brought: list[Path], prepared: Prepared) -> None:
        decks = part.decks if prepared.format == "calculix" else ()
        frds = (beside(self.folder / f"{deck.name}.inp", ".frd") for deck in decks)
        own = [path for path in frds if path.is_file()]
        rivals = [*own[:1], *(path for path in brought if path not in own)]
        if len(rivals) > 1:
            names = " and ".join(path.name for path in rivals)
            problem = f"{names} in {self.folder} may each hold the results of {part.stem}"
            raise InputError(problem, cure="Move all but one away.")
        if rivals and not own:
            solutions = self._read(part, rivals[0], slice(None), prepared)
            part.job.judge(Solved(self.folder, rivals[0].name, solutions))
        elif decks:
            self.judge_decks(part, self.folder, prepared)
        else:
            part.job.leave_unjudged(f"No {part.stem}.csv, .vtu or .frd lies beside the decks.")

    def _read(self, part: Part, path: Path, cases: slice, prepared: Prepared) -> list[Solution]:
        from icebelt.postproc.foreign import read_foreign

        job, key = part.job, digest_of_results(path)
        if part.stamp not in prepared.results.get(key, [part.stamp]):
            raise InputError(
                "these results date from before the model or its loads changed",
                file=path,
                cure="Solve it again. If they are the new one's after all, use another -o.",
            )
        decks = part.decks if format_of(path) == ".frd" and prepared.format == "calculix" else ()
        if strange := stamps_in(path) - {part.stamp, *map(heading, decks)}:
            raise InputError(
                f"its stamp, {min(strange)}, is that of another deck, model or set of loads",
                file=path,
                cure="Solve what `icebelt prepare` last wrote, and fill in its new template.",
            )
        solutions = read_foreign(path, job.model, job.cases[cases], job.builtin[cases])
        prepared.results[key] = [part.stamp]
        if self.output.owns(f"{DECKS}/{RECORD}"):
            prepared.write(self.output)
        self._note_input(path)
        return solutions

    def _note_input(self, path: Path) -> None:
        name = path.relative_to(self.output.folder).as_posix()
        self.context.results.inputs[name] = sha256_of(path)

    def judge_decks(self, part: Part, folder: Path, prepared: Prepared | None = None) -> None:
        """With `prepared`, an .frd will do without its .dat."""
        from icebelt.postproc.readback import read_solutions, solver_version

        job, paths = part.job, {deck: folder / f"{deck.name}.inp" for deck in part.decks}
        for deck, path in paths.items():
            if not holds(path, deck.text):
                why = "is not the deck that this project gives: one of them has changed"
                raise InputError(
                    f"{path} {why if path.is_file() else 'does not exist'}", cure=PREPARE
                )
        needed = [".frd"] if prepared else [".frd", ".dat"]
        unsolved = [
            p.name for p in paths.values() if not all(beside(p, s).is_file() for s in needed)
        ]
        if unsolved:
            job.leave_unjudged(f"No .frd and .dat lie beside {', '.join(unsolved)}.")
            return
        solutions: list[Solution] = []
        for deck, path in paths.items():
            frd, dat = beside(path, ".frd"), beside(path, ".dat")
            cases = slice(len(solutions), len(solutions) + len(deck.cases))
            if prepared and not dat.is_file():
                solutions += self._read(part, frd, cases, prepared)
                continue
            solutions += read_solutions(deck, folder) if job.cases else []
            if job.cases and not self.output.owns(f"{DECKS}/{dat.name}"):
                _require_unedited(job, cases, solutions[cases], dat)
            for file in (frd, dat) if self.context.results.command == "check" else ():
                self._note_input(file)
        job.judge(Solved(folder, "CalculiX", solutions))
        self.context.results.versions["CalculiX"] = solver_version(frd)


def _require_unedited(job: Job, cases: slice, solutions: Sequence[Solution], dat: Path) -> None:
    """A deck that is edited on its way to the solver keeps its stamp, and still balances."""
    from icebelt.postproc.foreign_fit import require_same_loads

    try:
        require_same_loads(job.model, job.cases[cases], job.builtin[cases], solutions)
    except InputError as error:
        cure = (
            "Solve the deck unchanged. If you did, the mesh is too coarse for two solvers to "
            "agree: refine it, or let `icebelt run` solve it in another folder."
        )
        raise InputError(error.problem, file=dat, cure=cure) from error
