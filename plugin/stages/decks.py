"""The jobs' decks in the output folder: written and solved."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from icebelt.cache.store import Slot
from icebelt.output import CALCULIX_ONLY, DECKS, Output, require_distinct
from icebelt.postproc.result_files import beside
from icebelt.solver.calculix import OUTPUTS, ccx_identity, run_decks
from icebelt.solver.deck import Deck
from icebelt.solver.export.files import export
from icebelt.stages.context import Context, Job
from icebelt.stages.deck_part import Part, heading, holds
from icebelt.stages.deck_results import DeckResults
from icebelt.stages.prepared import RECORD, TEMPLATE, Prepared, digest, digest_of_results, stamps_in


class DeckFolder:
    def __init__(self, context: Context, output: Output, jobs: Sequence[Job]):
        self.context, self.output, self.folder = context, output, output.folder / DECKS
        self.parts = [Part(job) for job in jobs]
        self.linear = [part for part in self.parts if part.job.cases]
        self.results = DeckResults(context, output, self.parts)

    def prepare(self, format: str) -> None:
        if format == "calculix":
            self._require_calculix("Or prepare it for another solver, with --format.")
        self._write(format, templates=True)
        for part in self.parts:
            if not part.job.cases and part.obstacle:
                part.do_without(self.context)
            else:
                part.job.leave_unjudged("The decks are written, but not yet solved and checked.")

    def run(self, parallel: int | None, insist: bool) -> None:
        if insist:
            self._require_calculix("Or use --solver auto or builtin.")
        self._write("calculix", templates=False)
        fresh = self._solve([deck for part in self.parts for deck in part.decks], parallel)
        for part in self.parts:
            self.context.say(f"Checking {part.job.model.name}")
            if part.obstacle:
                part.do_without(self.context)
            else:
                self.results.judge_decks(part, self.folder)
            for deck in (deck for deck in part.decks if deck in fresh):
                self._keep(deck, fresh[deck])  # only now are its files known to be whole

    def _require_calculix(self, otherwise: str) -> None:
        for part in self.linear:
            if error := part.obstacle:
                error.cure = f"{error.cure} {otherwise}".strip()
                raise error

    def _texts(self, format: str, templates: bool) -> dict[str, str]:
        from icebelt.postproc.foreign_csv import template

        texts: list[tuple[str, str]] = []
        for part in self.parts:
            job = part.job
            if format == "calculix" or not job.cases:
                texts += [(f"{part.home(format)}{deck.name}.inp", deck.text) for deck in part.decks]
            if job.cases:
                texts += export(job.model, job.cases, format, part.stamp).items()
            if job.cases and templates:
                texts.append((part.stem + TEMPLATE, template(job.model, job.cases, part.stamp)))
        require_distinct(name for name, _ in texts)
        return dict(texts)

    def _write(self, format: str, templates: bool) -> None:
        self.context.say("Writing the decks")
        stamps = {part.stem: part.stamp for part in self.linear}
        lay_decks(self.output, format, stamps, self._texts(format, templates))

    def _solve(self, decks: Sequence[Deck], parallel: int | None) -> dict[Deck, Slot]:
        """What the user has solved already stands. Returns where to keep what is newly solved."""
        decks = [deck for deck in decks if not self._solved_by_user(deck)]
        self.output.refuse_foreign(*(name for deck in decks for name in _outputs(deck)))
        cache = self.context.cache
        solver = ccx_identity() if decks and cache.keeps("calculix") else None
        slots = {d: cache.slot("calculix", (solver, self._path(d), d.text)) for d in decks}
        due = {deck: slot for deck, slot in slots.items() if not self._copied(deck, slot)}
        if copied := len(decks) - len(due):
            self.context.say(
                f"From the cache: CalculiX's results of {copied} of {len(decks)} decks"
            )
        if due:
            self._run([*due], parallel)
        return due

    def _path(self, deck: Deck) -> Path:
        return self.folder / f"{deck.name}.inp"

    def _copied(self, deck: Deck, slot: Slot) -> bool:
        if not (found := slot.get_files()):
            return False
        for name in _outputs(deck):
            (self.output.folder / name).unlink(missing_ok=True)
        for name, data in found[0].items():
            self.output.write(name, data)
        return True

    def _keep(self, deck: Deck, slot: Slot) -> None:
        paths = {name: self.output.folder / name for name in _outputs(deck)}
        if self.output.undisturbed:
            slot.put_files({name: path for name, path in paths.items() if path.is_file()})

    def _run(self, decks: Sequence[Deck], parallel: int | None) -> None:
        names = [name for deck in decks for name in _outputs(deck)]
        done: list[Path] = []

        def tell(*finished: Path) -> None:
            done.extend(finished)
            self.context.progress("Solving decks in CalculiX", len(done), len(decks))

        def cost(deck: Deck) -> int:
            steps = 99 if deck.nonlinear else 9 if deck.load_scale else len(deck.cases)
            return len(deck.model.cells) * steps

        paths = {deck: self._path(deck) for deck in sorted(decks, key=cost)[::-1]}
        self.output.adopt(names)
        tell()
        try:
            run_decks([*paths.values()], parallel, tell, {paths[d] for d in decks if d.nonlinear})
        finally:
            self.output.release(n for n in names if not (self.output.folder / n).exists())

    def _solved_by_user(self, deck: Deck) -> bool:
        frd, dat = (beside(self._path(deck), suffix) for suffix in (".frd", ".dat"))
        theirs = frd.is_file() and dat.is_file() and not self.output.owns(f"{DECKS}/{frd.name}")
        return theirs and heading(deck) in stamps_in(frd)


def lay_decks(
    output: Output, format: str, stamps: dict[str, str], texts: Mapping[str, str]
) -> None:
    """Our files go to previous/ once they are out of date, and others' stay where they are."""
    folder = output.folder / DECKS
    files = {name: digest(text.encode()) for name, text in texts.items()}
    old, new = Prepared.read(folder), Prepared(format=format, stamps=stamps, files=files)
    if old:
        output.release(f"{DECKS}/{name}" for name in old.edited(folder))
        lying = old.brought(folder) if old.stamps != new.stamps else []
        new.results = {digest_of_results(p): [*old.stamps.values()] for p in lying}
        new.results |= old.results
    same = [name for name, text in texts.items() if holds(folder / name, text)]
    filled = [n for n in texts if n.endswith(TEMPLATE) and output.is_foreign(f"{DECKS}/{n}")]
    due = {f"{DECKS}/{name}": text for name, text in texts.items() if name not in same + filled}
    output.refuse_foreign(*due, f"{DECKS}/{RECORD}")
    kept = [name for n in same for name in (f"{DECKS}/{n}", *outputs_of(n))]
    for inside in (DECKS, f"{DECKS}/{CALCULIX_ONLY}"):
        output.retire(inside, keep=[*kept, f"{DECKS}/{RECORD}"])
    for name, text in due.items():
        output.write(name, text)
    new.write(output)


def outputs_of(name: str) -> list[str]:
    """What CalculiX writes beside a deck."""
    stem = name.removesuffix(".inp")
    return [f"{DECKS}/{stem}{suffix}" for suffix in OUTPUTS] if stem != name else []


def _outputs(deck: Deck) -> list[str]:
    return outputs_of(f"{deck.name}.inp")
