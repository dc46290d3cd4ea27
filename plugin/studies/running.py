"""Run the cases that are not finished, and keep each as it comes."""

from contextlib import closing
from pathlib import Path

from icebelt.cache import fingerprint
from icebelt.project.reader import load
from icebelt.rules.errors import InputError
from icebelt.stages.context import Options, Progress
from icebelt.studies.case_folder import CASES, CaseFolder
from icebelt.studies.outcome import Outcome, failed, read_outcome
from icebelt.studies.parcel import Packer, Parcel
from icebelt.studies.plan import Plan
from icebelt.studies.work import Done, Fault, Order, do_case, programs_here
from icebelt.workers import Failure, run_tasks


class Run:
    def __init__(self, plan: Plan, folder: Path, options: Options, progress: Progress):
        self._plan, self._options, self._progress = plan, options, progress
        self._folders = [CaseFolder(folder / CASES / case.folder) for case in plan.cases]
        self._parcels: dict[int, Parcel] = {}  # of the cases that are still to do
        self.outcomes, self.reused = [Outcome()] * len(plan.cases), 0

    def finish(self) -> None:
        contents = self._pack()
        if self._options.cache:
            self._resume()
        for number in list(self._parcels):
            self._begin(number)
        needed = {f.digest for p in self._parcels.values() for g in p.files.values() for f in g}
        self._work(self._order({digest: contents[digest] for digest in needed}))

    def _order(self, contents: dict[str, bytes]) -> Order:
        given = self._options
        options = Options(given.solver, given.jobs, cache=given.cache, report=given.report)
        return Order(self._plan.study.command, options, contents)

    def _inputs(self, number: int) -> str:
        study = self._plan.study
        return fingerprint(
            (study.command, study.solver, study.reports, self._parcels[number].inputs)
        )

    def _pack(self) -> dict[str, bytes]:
        self._progress("Reading the cases", 0, 0)
        packer = Packer(self._plan.project_file, self._plan.project_text)
        for number, (case, folder) in enumerate(zip(self._plan.cases, self._folders, strict=True)):
            try:
                self._parcels[number] = packer.pack(case, folder.path)
            except InputError as error:
                folder.clear()
                self.outcomes[number] = failed(Fault.of(error))
        return packer.contents

    def _resume(self) -> None:
        makers = {n: self._folders[n].made_by(self._inputs(n)) for n in self._parcels}
        if not any(makers.values()):
            return
        scheduler, order = self._options.scheduler, self._order({})
        ((_, programs),) = run_tasks(
            programs_here, order, [None], scheduler=scheduler, progress=self._progress
        )
        for number in (number for number, maker in makers.items() if maker == programs):
            self._read(number)
            del self._parcels[number]
            self.reused += 1

    def _begin(self, number: int) -> None:
        folder = self._folders[number]
        try:
            folder.clear()
            load(folder.begin(self._parcels[number].text))
        except InputError as error:
            self.outcomes[number] = failed(Fault.of(error))
            del self._parcels[number]

    def _work(self, order: Order) -> None:
        numbers, total = list(self._parcels), len(self.outcomes)
        done = total - len(numbers)
        self._progress("Cases", done, total)
        come = run_tasks(
            do_case,
            order,
            list(self._parcels.values()),
            scheduler=self._options.scheduler,
            jobs=self._options.jobs,
            progress=self._progress,
        )
        with closing(come):
            for count, (place, outcome) in enumerate(come, done + 1):
                self._keep(numbers[place], outcome)
                self._progress("Cases", count, total)

    def _keep(self, number: int, done: Done | Failure) -> None:
        if isinstance(done, Failure):
            self.outcomes[number] = failed(Fault(done.reason))
            return
        try:
            self._folders[number].keep(done, self._parcels[number].text, self._inputs(number))
        except InputError as error:
            self.outcomes[number] = failed(Fault.of(error))
            return
        if done.fault:
            self.outcomes[number] = failed(done.fault)
        else:
            self._read(number)

    def _read(self, number: int) -> None:
        self.outcomes[number] = read_outcome(self._folders[number].path, self._plan.ids)
