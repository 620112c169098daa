"""Restart and Run All on a student's notebook, and judge each answer on the way.

An answer that fails is tried again with the printed solutions in place of the other
exercises, so that one wrong stage, a lost cell or a reused name costs no other mark.
"""

import builtins
import contextlib
import re
import types
from collections import deque
from collections.abc import Iterator

from mcutils._bytecode import global_names

from ...judge import Judge, Namespace, run_without_judging
from ...kernel import CellFailed
from .journal import Journal
from .limits import CHECK_SECONDS, limit_named_in
from .program import Action, Program, Step
from .results import Outcome, Result
from .session import Session


@contextlib.contextmanager
def _restored_afterwards(namespace: Namespace) -> Iterator[None]:
    before = dict(namespace)
    try:
        yield
    finally:
        namespace.clear()
        namespace.update(before)


def _globals_used(names: list[str], namespace: Namespace) -> Namespace:
    """These names, all that their functions read, and so on. An unbound one is None."""
    found: Namespace = {}
    waiting = deque(names)
    while waiting:
        name = waiting.popleft()
        if name not in found:
            found[name] = namespace.get(name)
            code = getattr(found[name], "__code__", None)
            if isinstance(code, types.CodeType):
                _, read = global_names(code)
                waiting.extend(read)
    return found


def _are_identical(first: Namespace, second: Namespace) -> bool:
    return first.keys() == second.keys() and all(first[k] is second[k] for k in first)


def _result(outcome: Outcome, message: str, ticked: bool = False) -> Result:
    lacks_a_name = "NameError" in message
    return Result(outcome, message, ticked, lacks_a_name, limit_named_in(message))


class Rerun:
    def __init__(
        self, judge: Judge, module: types.ModuleType, journal: Journal
    ) -> None:
        self._judge = judge
        self._journal = journal
        self._session = Session(module, journal, judge.seed)
        self._theirs = self._session.namespace
        self._best: dict[str, Result] = {}
        self._last_tried: dict[str, Namespace] = {}  # with all that it used

    def run(self, program: Program, start: int) -> None:
        """The steps before `start` have been run in the module already."""
        self._session.install(program.modules)
        for place in range(start, len(program.steps)):
            key, step = str(place), program.steps[place]
            if step.action is Action.RUN:
                self._session.run_cell(key, step.code)
            elif step.action is Action.RUN_OLD_CHECK:
                self._session.run_old_check(key, step.code)
            elif step.action is Action.CHECK or self._is_worth_retrying(step.exercise):
                self._judge_step(key, step)
        self._journal.finish(self._best)

    def _used_by(self, name: str) -> Namespace:
        return _globals_used(self._judge.exercises[name].names, self._theirs)

    def _is_worth_retrying(self, name: str) -> bool:
        best = self._best.get(name)
        if best is None:
            return True
        if best.outcome is Outcome.PASSED:
            return False
        is_unchanged = _are_identical(self._last_tried[name], self._used_by(name))
        return best.lacks_a_name or not is_unchanged

    def _judge_step(self, key: str, step: Step) -> None:
        name = step.exercise
        names = self._judge.exercises[name].names
        missing = [each for each in names if each not in self._theirs]
        if not missing:
            result = self._judge_answer(key, step)
        elif step.code:
            lost = f"Nothing defines {missing[0]}: keep the stub's name."
            message = self._session.error_near(missing[0]) or lost
            result = _result(Outcome.FAILED, message)
        else:
            result = Result(Outcome.UNATTEMPTED, "Not attempted.")

        used = self._last_tried[name] = self._used_by(name)
        may_need_any_line = result.lacks_a_name or missing == names
        skipped = self._skipped_line(used, may_need_any_line)
        result = result._replace(skipped=skipped, code=step.code)
        if name not in self._best or result.rank < self._best[name].rank:
            self._best[name] = result

    def _judge_answer(self, key: str, step: Step) -> Result:
        name = step.exercise
        answer = {
            each: self._theirs[each] for each in self._judge.exercises[name].names
        }
        if (
            step.action is Action.CHECK
        ):  # it may leave names behind, as it does for them
            first = self._try(f"{key}.theirs", name, self._theirs)
        else:
            with _restored_afterwards(self._theirs):
                first = self._try(f"{key}.theirs", name, self._theirs)
        if first.outcome is Outcome.PASSED:
            return first

        second = self._try_with_our_stages(f"{key}.ours", name, answer)
        # A blank answer may look wrong only because an earlier stage is.
        if second.rank <= first.rank or second.outcome is Outcome.UNATTEMPTED:
            return second
        return first

    def _try_with_our_stages(self, key: str, name: str, answer: Namespace) -> Result:
        solved = self._judge.namespace
        other_stages = {
            each: solved[each]
            for exercise in self._judge.exercises.values()
            for each in exercise.names
            if each not in answer
        }
        with _restored_afterwards(self._theirs):
            # Their functions read their own namespace, and the check reads ours.
            self._theirs.update(solved | self._theirs | other_stages)
            with self._judge.answered(**answer) as ours:
                return self._try(key, name, ours)

    def _try(self, key: str, name: str, namespace: Namespace) -> Result:
        earlier = self._journal.earlier
        if mishap := earlier.mishaps.get(key):
            return Result(Outcome.UNJUDGED, f"Python {mishap} while it ran the check.")
        self._journal.begin(key, CHECK_SECONDS)
        try:
            if key in earlier.tries:
                run_without_judging(self._judge.exercises[name].check.source, namespace)
                result = earlier.tries[key]
            else:
                result = self._verdict(name, namespace)
        except CellFailed as failure:
            message = f"The check stopped: {failure.__cause__!r:.300}."
            result = _result(Outcome.FAILED, message)
        except BaseException as error:
            message = f"Your code stopped Python with {error!r:.100}."
            result = _result(Outcome.FAILED, message)
        self._journal.tried(key, result)
        return result

    def _verdict(self, name: str, namespace: Namespace) -> Result:
        verdict, ticked = self._judge.verdict(name, namespace)
        if verdict.passed:
            return Result(Outcome.PASSED, verdict.message, ticked)

        message = verdict.message
        if ticked:
            message = f"On arguments that the notebook's check does not show: {message}"
        unknown = re.search(r"name '(\w+)' is not defined", verdict.message)
        if unknown and (error := self._session.error_near(unknown[1])):
            message += f" Before the check: {error}"

        if not verdict.judged:
            return _result(Outcome.UNJUDGED, message, ticked)
        if not verdict.attempted:
            return _result(Outcome.UNATTEMPTED, message, ticked)
        return _result(Outcome.FAILED, message, ticked)

    def _skipped_line(self, used: Namespace, may_need_any_line: bool) -> str:
        """The last statement that we could not run, and that may set their data."""
        data = {
            name
            for name, value in used.items()
            if not callable(value)
            and not isinstance(value, types.ModuleType)
            and not hasattr(builtins, name)
        }
        for skipped in reversed(self._session.skipped):
            if may_need_any_line or skipped.words & data:
                return skipped.reason
        return ""
