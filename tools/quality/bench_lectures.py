"""Time each lecture, its slowest cell and its slowest slider redraw (make bench)."""

import time

import nbformat

from ..course import LABS, LECTURES, read, solved
from ..kernel import MOVE_SLIDERS, execute

LIMITS = 20, 3, 0.3
LAB_LIMIT = 30


def _print_row(row: str, is_over: bool) -> None:
    print(f"{row}  over" if is_over else row, flush=True)


def time_lectures() -> None:
    print(f"\n{'Seconds':30}{'Whole run':>10}{'Slowest cell':>14}{'Redraw':>8}")
    every_stop = MOVE_SLIDERS.format(stops="range(len(control.options))")
    for lecture in LECTURES:
        notebook = read(lecture)
        notebook.cells.append(nbformat.v4.new_code_cell(every_stop))
        start = time.perf_counter()
        *cells, sliders = execute(notebook).cells
        whole = time.perf_counter() - start - sliders.metadata.papermill.duration
        slowest = max(cell.metadata.papermill.duration for cell in cells)
        redraw = float(sliders.outputs[-1].text)
        is_over = any(t > limit for t, limit in zip((whole, slowest, redraw), LIMITS))
        row = f"{lecture.stem:30}{whole:10.1f}{slowest:14.1f}{redraw:8.2f}"
        _print_row(row, is_over)
    print("{:30}{:10}{:14}{:8}".format("Limit", *LIMITS))


def time_labs() -> None:
    for lab in LABS:
        start = time.perf_counter()
        execute(solved(read(lab)))
        whole = time.perf_counter() - start
        _print_row(f"{lab.stem + ', solved':30}{whole:10.1f}", whole > LAB_LIMIT)
    print(f"{'Limit':30}{LAB_LIMIT:10}")


if __name__ == "__main__":
    time_lectures()
    time_labs()
