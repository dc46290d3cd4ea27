"""The small faults that can be put into a module, and how one is put in, in memory."""

import ast
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType, ModuleType

STEP = 1.03  # what a constant is multiplied by
OPERATORS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
OPERATORS |= {ast.Pow: ast.Mult, ast.FloorDiv: ast.Mult, ast.Mod: ast.Mult}
OPPOSITES = {ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Eq: ast.NotEq, ast.In: ast.NotIn}
OPPOSITES |= {new: old for old, new in OPPOSITES.items()}
BOUNDARIES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
EXTREMES = {"min": "max", "minimum": "maximum", "argmin": "argmax", "any": "all"}
EXTREMES |= {new: old for old, new in EXTREMES.items()}
PROSE = (ast.JoinedStr, ast.Raise, ast.Assert)
NOT_RUN = ("annotation", "returns", "decorator_list", "bases")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass
class Mutant:
    module: ModuleType
    name: str  # it outlasts edits to other statements
    kind: str
    statement: ast.stmt
    at_import: bool  # in a constant, a table or a field's default
    parent: ast.AST
    old: ast.AST
    new: ast.AST

    @property
    def lines(self) -> range:
        """One of these runs whenever the fault does. A default counts for its whole function."""
        first, last = self.statement.lineno, self.statement.end_lineno
        if hasattr(self.statement, "body") and not isinstance(self.statement, FUNCTIONS):
            last = max(first, self.statement.body[0].lineno - 1)
        return range(first, last + 1)

    @property
    def names(self) -> set[str]:
        """What a statement that runs at import sets, and what its module makes of that."""
        names = _assigned(self.statement)
        for later in tree_of(self.module.__file__).body:
            if _assigned(later) and names & {getattr(n, "id", None) for n in ast.walk(later)}:
                names |= _assigned(later)
        return names

    def apply(self, importers: dict) -> None:
        """For good, so in a process that can be thrown away."""
        for field, value in ast.iter_fields(self.parent):
            if value is self.old:
                setattr(self.parent, field, self.new)
            elif isinstance(value, list):
                value[:] = [self.new if item is self.old else item for item in value]
        module, fresh = self.module, dict(vars(self.module))
        exec(compile(tree_of(module.__file__), module.__file__, "exec"), fresh)
        for name, old in vars(module).items():
            if getattr(old, "__module__", None) == module.__name__:
                _graft(old, fresh[name])
        for name in self.names & fresh.keys() if self.at_import else ():
            for holder, alias in [(module, name), *importers.get((module.__name__, name), ())]:
                setattr(holder, alias, fresh[name])


@cache
def tree_of(file: str) -> ast.Module:
    return ast.parse(Path(file).read_text(encoding="utf-8"))


def mutants_of(module: ModuleType) -> list[Mutant]:
    found, seen = [], Counter()

    def visit(parent: ast.AST, scope: str, statement: ast.stmt, at_import: bool, counts: bool):
        for field, value in ast.iter_fields(parent):
            for node in value if isinstance(value, list) else [value]:
                if field in NOT_RUN or not isinstance(node, ast.AST) or isinstance(node, PROSE):
                    continue
                own = node if isinstance(node, ast.stmt) else statement
                inner = (
                    f"{scope}.{node.name}"
                    if isinstance(node, ast.ClassDef | ast.FunctionDef)
                    else scope
                )
                whole = counts or field == "slice" or getattr(parent, "arg", "") == "axis"
                for kind, new in _changes(node, whole):
                    ast.fix_missing_locations(ast.copy_location(new, node))
                    where = ".".join([scope, *sorted(_assigned(own) if at_import else ())])
                    name = f"{where}: {_brief(node)} → {_brief(new)}"
                    seen[name] += 1
                    name += f" #{seen[name]}" * (seen[name] > 1)
                    found.append(Mutant(module, name, kind, own, at_import, parent, node, new))
                visit(node, inner, own, at_import and not isinstance(node, FUNCTIONS), whole)

    visit(tree_of(module.__file__), module.__name__, None, True, False)
    return found


def importers_of(modules: list[ModuleType]) -> dict:
    """For each (module, name), who holds it by `from module import name`, and as what."""
    found = {}
    for module in modules:
        for node in tree_of(module.__file__).body:
            for alias in node.names if isinstance(node, ast.ImportFrom) else ():
                source = resolve_name("." * node.level + (node.module or ""), module.__package__)
                if source in sys.modules:
                    holder = module, alias.asname or alias.name
                    found.setdefault((source, alias.name), []).append(holder)
    return found


def _changes(node: ast.AST, whole: bool) -> Iterator[tuple[str, ast.AST]]:
    """`whole` is for an index, which moves by one."""
    match node:
        case ast.Constant(value=bool()):
            pass
        case ast.Constant(value=int() | float() as number):
            changed = number + 1 if whole else float(f"{number * STEP or STEP - 1:.9g}")
            yield "constant", ast.Constant(changed)
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in OPERATORS:
            yield "arithmetic", _with(node, op=OPERATORS[type(op)]())
        case ast.BoolOp(op=op):
            yield "and/or", _with(node, op=ast.Or() if isinstance(op, ast.And) else ast.And())
        case ast.UnaryOp(op=ast.USub() | ast.Not() | ast.Invert()):
            yield "negation", _with(node.operand)
        case ast.Call(func=ast.Name(id="abs") | ast.Attribute(attr="abs"), args=[inside]):
            yield "negation", _with(inside)
        case ast.Call(func=ast.Name(id=name)) if name in EXTREMES:
            yield "min/max", _with(node, func=_with(node.func, id=EXTREMES[name]))
        case ast.Call(func=ast.Attribute(attr=name)) if name in EXTREMES:
            yield "min/max", _with(node, func=_with(node.func, attr=EXTREMES[name]))
        case ast.Compare(ops=ops):
            for kind, table in (("comparison", OPPOSITES), ("boundary", BOUNDARIES)):
                for k, op in enumerate(ops):
                    if type(op) in table:
                        yield kind, _with(node, ops=[*ops[:k], table[type(op)](), *ops[k + 1 :]])


def _with(node: ast.AST, **fields) -> ast.AST:
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def _brief(node: ast.AST) -> str:
    text = ast.unparse(node)
    return text if len(text) <= 70 else f"{text[:45]}…{text[-24:]}"


def _assigned(statement: ast.stmt) -> set[str]:
    targets = getattr(statement, "targets", None) or [getattr(statement, "target", ast.Pass())]
    return {n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name)}


def _graft(old: object, new: object) -> None:
    """Give a function or a class the new code in place, so that all who hold it see that."""
    if isinstance(old, FunctionType) and old.__code__.co_freevars == new.__code__.co_freevars:
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
        old.__kwdefaults__ = new.__kwdefaults__
    elif isinstance(old, type):
        for name, member in vars(old).items():
            if name in vars(new) and not isinstance(member, type):
                _graft(member, vars(new)[name])
    else:
        for inside in ("fget", "func", "__func__", "__wrapped__"):
            if isinstance(getattr(old, inside, None), FunctionType):
                _graft(getattr(old, inside), getattr(new, inside))
