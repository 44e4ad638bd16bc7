"""A model compiled into steps on arrays, which run on one block of draws at a time."""

import math
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from kit.metrology.model import operations
from kit.metrology.model.graph import Ensemble, Error, Node, in_order
from kit.metrology.model.laws import NORMAL, STUDENT_T, widen_to_student
from kit.metrology.model.operations import Operation
from kit.notation.reading import Floats

# Arrays of this length stay in the processor's cache.
BLOCK = 65_536
# A model that keeps many arrays alive gets shorter blocks, to hold about this many floats.
_WORKING_FLOATS = 2**22

Watcher = Callable[[Node, list[Floats | float], Floats], None]


@dataclass
class Workspace:
    """What one thread needs to run a block."""

    generator: "np.random.Generator"
    arrays: list[Floats]
    watch: Watcher | None


def drawn_as_student(one: Error, student: bool) -> bool:
    """Whether an error follows Student's law, when the caller does or does not ask for it."""
    return one.dof < math.inf and (one.law is STUDENT_T or (student and one.law is NORMAL))


class Program:
    """The steps that simulate a model. An array is reused once nothing needs it any more."""

    def __init__(self, root: Node, student: bool = False) -> None:
        order = in_order(root)
        self._student = student
        self._steps: list[Callable[[Workspace], None]] = []
        self._slots: dict[Hashable, int] = {}
        self._free: list[int] = []
        self._width = 0
        self._uses: Counter[Hashable] = Counter()
        self._members: dict[int, dict[Hashable, Error]] = {}
        for node in order:
            self._uses.update(node.arguments)
            for one in node.errors:
                self._uses[one.identity] += 1
                if one.ensemble is not None:
                    self._members.setdefault(one.ensemble.identity, {})[one.identity] = one
        uncertain: set[Node] = set()
        for node in order:
            if node.errors:
                uncertain.add(node)
            elif node.operation and not uncertain.isdisjoint(node.arguments):
                uncertain.add(node)
                self._compile_operation(node, node.operation)
        if root.errors:
            self._compile_input(root)
        self._root = root
        self.block = max(256, min(BLOCK, _WORKING_FLOATS // max(1, self._width)))

    def _take(self, owner: Hashable) -> int:
        if not self._free:
            self._free.append(self._width)
            self._width += 1
        self._slots[owner] = self._free.pop()
        return self._slots[owner]

    def _release(self, owner: Hashable) -> None:
        self._uses[owner] -= 1
        if not self._uses[owner]:
            self._free.append(self._slots[owner])

    def _compile_input(self, node: Node) -> None:
        """Drawn only when first needed, so that a long sum holds two arrays and not all."""
        target = self._take(node)
        base: int | float = float(node.value)
        for one in node.errors:
            if one.identity not in self._slots:
                self._compile_draw(one)
            self._steps.append(partial(_add, base, self._slots[one.identity], target))
            self._release(one.identity)
            base = target

    def _compile_draw(self, one: Error) -> None:
        if one.ensemble is None:
            dof = one.dof if drawn_as_student(one, self._student) else None
            self._steps.append(partial(_draw, one, dof, self._take(one.identity)))
            return
        members = list(self._members[one.ensemble.identity].values())
        fewest = min(members, key=lambda member: member.dof)
        dof = fewest.dof if drawn_as_student(fewest, self._student) else None
        targets = [self._take(member.identity) for member in members]
        self._steps.append(partial(_draw_jointly, _factor(one.ensemble, members), dof, targets))

    def _compile_operation(self, node: Node, operation: Operation) -> None:
        for argument in node.arguments:
            if argument.errors and argument not in self._slots:
                self._compile_input(argument)
        sources = [self._slots.get(argument, float(argument.value)) for argument in node.arguments]
        self._steps.append(partial(_operate, node, operation, sources, self._take(node)))
        for argument in node.arguments:
            if argument in self._slots:
                self._release(argument)

    def arrays(self, size: int) -> list[Floats]:
        """Working arrays for blocks of up to `size` draws."""
        return [np.empty(size) for _ in range(self._width)]

    def run(
        self,
        generator: "np.random.Generator",
        arrays: list[Floats],
        out: Floats,
        watch: Watcher | None = None,
    ) -> None:
        """Fill `out` with results; `watch` sees each operation's arguments and result."""
        if self._root not in self._slots:
            out.fill(self._root.value)
            return
        workspace = Workspace(generator, [array[: len(out)] for array in arrays], watch)
        workspace.arrays[self._slots[self._root]] = out
        with np.errstate(all="ignore"):
            for step in self._steps:
                step(workspace)


def _factor(ensemble: Ensemble, members: list[Error]) -> Floats:
    """F with F·Fᵀ the members' covariance. Unlike Cholesky's, it exists for r = ±1."""
    values, vectors = np.linalg.eigh(ensemble.correlations(members, members))
    root = (vectors * np.sqrt(np.where(values > 1e-15, values, 0.0))) @ vectors.T
    factor: Floats = root * np.array([[member.u] for member in members])
    return factor


def _fetch(workspace: Workspace, source: int | float) -> Floats | float:
    """An int is the number of an array; a float is a constant."""
    return workspace.arrays[source] if isinstance(source, int) else source


def _draw(one: Error, dof: float | None, target: int, workspace: Workspace) -> None:
    one.law.draw(workspace.generator, workspace.arrays[target], one.width)
    if dof is not None:
        widen_to_student(workspace.generator, workspace.arrays[target], dof)


def _draw_jointly(
    factor: Floats, dof: float | None, targets: list[int], workspace: Workspace
) -> None:
    draws = workspace.generator.standard_normal((len(targets), len(workspace.arrays[0])))
    if dof is not None:
        widen_to_student(workspace.generator, draws, dof)
    for row, target in zip(factor, targets, strict=True):
        # einsum, not BLAS, whose sums can depend on its number of threads.
        np.einsum("i,ij->j", row, draws, out=workspace.arrays[target])


def _add(base: int | float, drawn: int, target: int, workspace: Workspace) -> None:
    np.add(_fetch(workspace, base), workspace.arrays[drawn], out=workspace.arrays[target])


def _operate(
    node: Node, operation: Operation, sources: list[int | float], target: int, workspace: Workspace
) -> None:
    arguments = [_fetch(workspace, source) for source in sources]
    out = workspace.arrays[target]
    if operation is operations.POWER and isinstance(arguments[1], float) and arguments[1] == 2:
        np.square(arguments[0], out=out)
    else:
        operation.on_arrays(*arguments, out=out)
    if workspace.watch is not None:
        workspace.watch(node, arguments, out)
