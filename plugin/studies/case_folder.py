"""A case's folder, and whether what lies there can be used again."""

import json
from pathlib import Path

from icebelt.output import PREVIOUS, RESULTS, Output
from icebelt.project.reader import PROJECT_FILE
from icebelt.sizing import files as designs
from icebelt.studies.parcel import digest_of
from icebelt.studies.work import DESIGNS, Done

CASES, STAMP = "cases", "case.json"


class CaseFolder:
    def __init__(self, path: Path):
        self.path = path

    def made_by(self, inputs: str) -> str | None:
        """The programs that finished it, if they had these inputs and its files are unchanged."""
        try:
            stamp = json.loads((self.path / STAMP).read_bytes())
            files = {name: digest_of((self.path / name).read_bytes()) for name in stamp["files"]}
            whole = RESULTS in files and files == stamp["files"]
            return str(stamp["programs"]) if whole and stamp["inputs"] == inputs else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def clear(self) -> None:
        """Put its last results aside, where they cannot pass for new ones."""
        output = Output(self.path)
        list(designs.put_aside(output))
        inner = [path.relative_to(self.path) for path in self.path.rglob("*") if path.is_dir()]
        for folder in (Path(), *inner):
            if PREVIOUS not in folder.parts[:1]:
                output.retire(folder.as_posix())

    def begin(self, text: str) -> Path:
        """The case's project file."""
        output = Output(self.path)
        output.refuse_foreign(RESULTS, STAMP)
        path = output.write(PROJECT_FILE, text)
        output.seal()
        return path

    def keep(self, done: Done, text: str, inputs: str) -> None:
        """The stamp goes last, so it stands only beside a whole set of files."""
        output = Output(self.path)
        output.refuse_foreign(*done.files)
        for name in sorted(done.files, key=lambda name: name == RESULTS):
            if name in DESIGNS:
                output.hand_over(name, done.files[name])
            else:
                output.write(name, done.files[name])
        if done.fault is None and done.repeatable:
            files = done.files | {PROJECT_FILE: text.encode()}
            digests = {name: digest_of(content) for name, content in files.items()}
            stamp = {"inputs": inputs, "programs": done.programs, "files": digests}
            output.write(STAMP, json.dumps(stamp, indent=2) + "\n")
        output.seal()
