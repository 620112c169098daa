"""The numbers that the labs store or quote, and a student's ways through them."""

import contextlib
import io

import numpy as np
import pytest

import mcutils as mc
from mcutils.check._exercise import load
from tools.course import NOTEBOOKS, has_tag, read, solved
from tools.judge import run_cell, stage

LAB_A, LAB_B, LAB_C = "lab_a_outbreak", "lab_b_clinic", "lab_c_rain"
LAB_D, LAB_E = "lab_d_insurer", "lab_e_nile"
QUADRATURE, RECURSION = "3afc8056", "69c6d9db"  # cells of lab D
EXACT_ANSWERS = "6b5493bb"  # a cell of lab E


def confirm(stored, fresh):
    """A stored long run must agree with a fresh, shorter one."""
    # The stored run's own error gives the spread of one value.
    error = stored.standard_error * np.sqrt(1 + stored.n / len(fresh))
    assert np.mean(fresh) == pytest.approx(stored.value, abs=5 * error)


def solved_cells(lab):
    """The code of a solved lab, by the ids of its cells."""
    cells = solved(read(NOTEBOOKS / f"{lab}.ipynb")).cells
    return {cell.id: cell for cell in cells if cell.cell_type == "code"}


def run_up_to(last, cells, namespace):
    """Run one cell, after those above it that a student reads."""
    for cell in cells.values():
        if cell.id == last:
            run_cell(cell.source, namespace)
            return
        if not has_tag(cell, "hide-input") and not has_tag(cell, "check"):
            run_cell(cell.source, namespace)


def printed_by(cell, namespace):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        run_cell(cell.source, namespace)
    return output.getvalue()


@pytest.mark.notebook(f"{LAB_A}.ipynb")
def test_the_stored_risks_of_an_outbreak():
    lab = load(NOTEBOOKS / f"checks/{LAB_A}.py")
    rng = np.random.default_rng(1)
    for hall, stored in lab.reference.risks.items():
        sizes = lab.reference.hall_sizes(10_000, *hall, lab.NEAR, lab.FAR, rng)
        confirm(stored, sizes >= lab.LARGE)
    for (doses, fails, catching), stored in lab.reference.weak_risks.items():
        each = 10 - doses // 20
        sizes = lab.reference.weak_vaccine(4000, 20, each, fails, rng, catching)
        confirm(stored, sizes >= lab.LARGE)


@pytest.mark.notebook(f"{LAB_B}.ipynb")
def test_the_stored_waits_at_the_clinic():
    lab = load(NOTEBOOKS / f"checks/{LAB_B}.py")
    reference = mc.check.reference(LAB_B)
    rng = np.random.default_rng(1)

    def waits(days, rota):
        return [reference.queue(*day, reference.rotas[rota]) for day in days]

    def long_waits(days, rota):
        return np.array([np.sum(day > lab.LONG) for day in waits(days, rota)])

    def changed_days(before, after):
        """Days with one factor on the rate before 11:30, and another after."""

        def rate(t):
            return np.where(t < 210, before, after) * lab.arrival_rate(t)

        return [reference.day(rng, rate) for _ in range(800)]

    days = [reference.day(rng) for _ in range(2000)]
    counts = {rota: long_waits(days, rota) for rota in reference.long_runs}
    for rota, stored in reference.long_runs.items():
        confirm(stored, counts[rota])
    confirm(reference.long_saving, counts["hire for 10:00"] - counts["move to 8:00"])
    for rota, stored in reference.afternoon_runs.items():
        pairs = zip(waits(days, rota), days)
        confirm(stored, [wait @ (times >= 360) for wait, (times, _) in pairs])
    busier = changed_days(1.1, 1.1)
    for rota, stored in reference.busier_runs.items():
        confirm(stored, long_waits(busier, rota))
    due = lab.arrival_rate(np.arange(lab.CLOSE) + 0.5)
    for (morning, rest), runs in reference.morning_runs.items():
        changed = changed_days(morning / due[:210].sum(), rest / due[210:].sum())
        for rota, stored in runs.items():
            confirm(stored, long_waits(changed, rota))


@pytest.mark.notebook(f"{LAB_B}.ipynb")
def test_the_boards_rotas_are_shown_only_after_the_students_own():
    cells = solved_cells(LAB_B)
    with stage() as namespace:
        run_up_to("proposals", cells, namespace)
        assert "8:00" not in printed_by(cells["proposals"], namespace)
        namespace["MY_ROTA"] = [(0, 360)] * 5
        assert "Add a LATE shift" in printed_by(cells["proposals"], namespace)
        namespace["MY_ROTA"] = namespace["ROTAS"]["as now"]
        text = printed_by(cells["proposals"], namespace)
    assert "move to 8:00" in text
    pilot = float(text.partition("Your rota:")[2].split()[0])
    assert pilot == pytest.approx(20.3, abs=5)  # its standard error is 1


@pytest.mark.notebook(f"{LAB_C}.ipynb")
def test_four_years_reveal_the_fault_in_the_monthly_model():
    lab = load(NOTEBOOKS / f"checks/{LAB_C}.py")
    reference, rng = lab.reference, np.random.default_rng(1)

    def gap(record, n):
        years = reference.draw(n, reference.monthly(record), rng)
        return reference.needs(record).mean() - reference.needs(years).mean()

    real = gap(lab.RECORD, 4000)
    assert real == pytest.approx(1400, abs=150)  # its standard error is 30
    records = reference.draw(4 * 400, reference.monthly(lab.RECORD), rng)
    gaps = np.array([gap(record, 80) for record in records.reshape(400, 4, 365)])
    assert np.mean(gaps >= real) < 0.01


@pytest.mark.notebook(f"{LAB_C}.ipynb")
def test_years_of_whole_real_months_need_over_12000_litres():
    lab = load(NOTEBOOKS / f"checks/{LAB_C}.py")
    source = np.random.default_rng(1).integers(4, size=(20_000, 12))
    needs = lab.reference.needs(lab.RECORD[source[:, lab.MONTH], np.arange(365)])
    assert 12_000 < np.quantile(needs, 0.95) < 12_500


@pytest.mark.notebook(f"{LAB_D}.ipynb")
def test_where_the_two_treaties_change_places():
    with stage() as namespace:
        cells = solved_cells(LAB_D)
        run_up_to(QUADRATURE, cells, namespace)
        run_up_to(RECURSION, cells, namespace)
    tail, per_claim = namespace["exact_tail"], namespace["per_claim"]

    def stop_loss_is_safer(funds=45, cap=np.inf, index=2.2):
        stop_loss = namespace["stop_loss"]._replace(retention=cap)
        return tail(stop_loss, funds, index) < tail(per_claim, funds, index)

    assert stop_loss_is_safer(cap=60) and not stop_loss_is_safer(cap=62)
    assert stop_loss_is_safer(cap=54, index=2)
    assert not stop_loss_is_safer(cap=56, index=2)
    assert stop_loss_is_safer(index=2.8) and not stop_loss_is_safer(index=2.7)
    assert stop_loss_is_safer(funds=37) and not stop_loss_is_safer(funds=37.5)


@pytest.mark.notebook(f"{LAB_E}.ipynb")
def test_the_stand_ins_for_the_nile_match_the_solutions():
    lab = load(NOTEBOOKS / f"checks/{LAB_E}.py")
    with stage() as namespace:
        run_up_to(EXACT_ANSWERS, solved_cells(LAB_E), namespace)
        for cell in solved_cells(LAB_E).values():
            if has_tag(cell, "exercise"):
                run_cell(cell.source, namespace)
        namespace.update(normal=lab.normal, student=lab.student)

        rng, X, y = np.random.default_rng(1), lab.stories["drop"], lab.volume
        chain = rng.normal([900, -100, 5], [20, 20, 0.1], (5, 3))
        steps = rng.normal(size=(50, 2)), rng.random(50)
        for name, stand_in, case in [
            ("log_joint", "joint", (chain[0], X, y, lab.student)),
            ("metropolis", "walk", (lambda x: -x @ x, np.ones(2), *steps)),
            ("row_chances", "rows", (chain, X, y, lab.normal)),
            ("shortage", "below", (chain, X, y, X[:, -1], 700)),
        ]:
            expected = namespace[name](*case)
            assert getattr(lab.reference, stand_in)(*case) == pytest.approx(expected)


@pytest.mark.notebook(f"{LAB_A}.ipynb")
def test_the_exact_table_refuses_a_hall_that_it_could_never_finish():
    with pytest.raises(ValueError, match="at most 16 people"):
        mc.check.reference(LAB_A).small_hall(20, 3, 0.12, 0.0075)
