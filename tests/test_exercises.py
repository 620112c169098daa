"""Every notebook on another seed and scale: solutions pass, and other answers fail."""

import builtins
import copy
import inspect

import numpy as np
import pytest

import mcutils
from tools.course import COURSE
from tools.exercise_files import file_of
from tools.judge import Judge, stage


def text_of(value):
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, list | tuple):
        return tuple(map(text_of, value))
    return getattr(value, "__code__", None) or repr(value)


class Tampered:
    """A solution whose arguments pass through `change`. It looks like the solution."""

    def __init__(self, solution, change):
        self.solution, self.change = solution, change
        self.__signature__ = inspect.signature(solution)
        self.__wrapped__, self.__name__ = solution, solution.__name__
        self.__module__ = solution.__module__

    def __call__(self, *args, **kwargs):
        given = dict(zip(self.__signature__.parameters, args)) | kwargs
        return self.solution(**given | self.change(given))


def faults_on_the_solution(judge, name, namespace):
    """A check in a file must need nothing but the answer, and change no name."""
    exercise = judge.exercises[name]
    if not exercise.checked_in:
        verdict = judge.visible(name, namespace)
    else:
        notebook = dict(namespace)
        answer = {each: namespace[each] for each in exercise.names}
        seen_by_check = answer | {"mcutils": mcutils, "__builtins__": builtins}
        before = dict(seen_by_check)
        verdict = judge.visible(name, seen_by_check)
        if changed := rebound(before, seen_by_check) | rebound(notebook, namespace):
            yield f"its check changes the student's names: {changed}"
    if not verdict:
        yield f"its solution fails: {verdict}"


def rebound(before, after):
    names = {*before, *after} - {"__warningregistry__"}  # which is Python's own
    return {key for key in names if before.get(key) is not after.get(key)}


def shortcuts_that_pass(judge, name):
    """Try a table of the visible answers, which only the unseen check can stop."""
    solution, shown, last = judge.namespace[name], set(), {}

    def problem(given):
        asked = {k: v for k, v in given.items() if k != "rng"}
        return {k: v for k, v in asked.items() if k != "n" or "rng" not in given}

    def remember(given):
        shown.add(text_of([*problem(given).values()]))
        last.update(problem(given))
        return {}

    def recall(given):
        return {} if text_of([*problem(given).values()]) in shown else last

    with judge.answered(**{name: Tampered(solution, remember)}) as namespace:
        yield from faults_on_the_solution(judge, name, namespace)
    if "unseen" in judge.tables[name]:
        with judge.answered(**{name: Tampered(solution, recall)}) as namespace:
            if not repr(judge.unseen(name, namespace)).startswith("✗"):
                yield "a table of the visible answers passes its unseen check"


def arguments_that_do_not_matter(judge, name):
    """Ignore each in turn, by keeping the first value that the check gives it."""
    for function in judge.exercises[name].names:
        solution = judge.namespace[function]
        for argument in inspect.signature(solution).parameters.keys() - {"rng"}:
            first = {}

            def keep_first(given, first=first, argument=argument):
                if argument in given:
                    first.setdefault(argument, copy.deepcopy(given[argument]))
                return copy.deepcopy(first)

            with judge.answered(**{function: Tampered(solution, keep_first)}) as space:
                if judge.visible(name, space):
                    yield f"an answer that ignores {argument} gets a tick"


def faults_of(judge, name):
    yield from arguments_that_do_not_matter(judge, name)
    yield from shortcuts_that_pass(judge, name)
    with judge.answered() as namespace:
        if not (verdict := judge.unseen(name, namespace)):
            yield f"its solution fails the unseen check: {verdict}"
    for wrong in judge.tables[name].get("wrong", []):
        with judge.answered(wrong["code"]) as namespace:
            verdict = repr(judge.visible(name, namespace))
        if not verdict.startswith("✗") or wrong["says"] not in verdict:
            yield f"\n{wrong['code']}should say {wrong['says']!r}, not {verdict}"


@pytest.mark.parametrize("path", COURSE, ids=lambda path: path.stem)
def test_right_answers_pass_and_wrong_ones_are_diagnosed(path):
    with stage() as namespace:
        judge = Judge(path, namespace, parameters={"seed": 987_654_321, "scale": 0.25})
        faults = [
            f"{n}: {fault}" for n in judge.exercises for fault in faults_of(judge, n)
        ]
    if faults:
        pytest.fail("\n".join([*faults, f"See {file_of(path)}."]), pytrace=False)
