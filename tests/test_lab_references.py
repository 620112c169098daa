"""Each long run that a lab's checks store must agree with a fresh, shorter one."""

import numpy as np
import pytest

import mcutils as mc
from mcutils.check._exercise import load
from tools.course import NOTEBOOKS

LAB_A, LAB_B = "lab_a_outbreak", "lab_b_clinic"


def confirm(stored, fresh):
    """The stored run's own error gives the spread of one value."""
    error = stored.standard_error * np.sqrt(1 + stored.n / len(fresh))
    assert np.mean(fresh) == pytest.approx(stored.value, abs=5 * error)


@pytest.mark.notebook(f"{LAB_A}.ipynb")
def test_the_stored_risks_of_an_outbreak():
    lab = load(NOTEBOOKS / f"checks/{LAB_A}.py")
    rng = np.random.default_rng(1)
    for hall, stored in lab.reference.risks.items():
        sizes = lab.reference.hall_sizes(10_000, *hall, lab.NEAR, lab.FAR, rng)
        confirm(stored, sizes >= lab.LARGE)
    for fails, stored in lab.reference.weak_risks.items():
        sizes = lab.reference.weak_vaccine(4000, 20, 3, fails, rng)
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

    days = [reference.day(rng) for _ in range(2000)]
    counts = {rota: long_waits(days, rota) for rota in reference.long_runs}
    for rota, stored in reference.long_runs.items():
        confirm(stored, counts[rota])
    confirm(reference.long_saving, counts["hire for 10:00"] - counts["move to 8:00"])
    for rota, stored in reference.afternoon_runs.items():
        pairs = zip(waits(days, rota), days)
        confirm(stored, [wait @ (times >= 360) for wait, (times, _) in pairs])
    busier = [
        reference.day(rng, lambda t: 1.1 * lab.arrival_rate(t)) for _ in range(600)
    ]
    for rota, stored in reference.busier_runs.items():
        confirm(stored, long_waits(busier, rota))
