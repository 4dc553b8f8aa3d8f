"""Made-up rates for the tests of the microsimulation."""

import numpy as np

from kinloss.inputs.simulation_rates import read_rates
from kinloss.tables.write import long_table


def life_rates(children=2.0, deaths=1.0, by_order=None, open_age=100):
    """Gompertz-Makeham deaths, and a bell of births scaled for each order by `by_order`."""
    age = np.arange(open_age + 1)
    women = deaths * (0.002 + 4e-5 * np.exp(0.09 * age) + 0.02 * (age == 0))
    bell = np.exp(-(((age - 28) / 8) ** 2)) * ((age >= 16) & (age < 50))
    births = np.stack([children * bell / bell.sum(), np.full(len(age), np.nan)])
    columns = {f"fertility_{n}": births * scale for n, scale in enumerate(by_order or (), 1)}
    return long_table(
        {"year": [2000], "sex": ["female", "male"], "age": age},
        mortality=np.stack([women, 1.5 * women]),
        **(columns or {"fertility": births}),
    )


def schedules(**choices):
    return read_rates(life_rates(**choices)).schedules
