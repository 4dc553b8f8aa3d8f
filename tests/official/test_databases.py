"""Real files of the Human Mortality and Human Fertility Databases."""

import numpy as np
import pytest

from kinloss.sources.hmd import read_hmd

KNOWN = {
    "hmd/USA.fltper_1x1.txt": {
        (2019, 0): {"mx": 0.00503, "ex": 81.48},
        (2019, 65): {"lx": 87820, "Lx": 87401},
    },
    "hmd/USA.mltper_1x1.txt": {
        (2019, 0): {"ex": 76.46},
        (2019, 65): {"mx": 0.01626},
        (1933, 0): {"mx": 0.06818},
    },
    "hmd/USA.mltper_1x1.2017.txt": {(1933, 0): {"mx": 0.06859, "ex": 59.17}},
    "hmd/SWE.fltcoh_1x1.txt": {(1900, 0): {"qx": 0.09399, "ex": 61.30}},
    "hmd/SWE.Exposures_1x1.txt": {(2020, 0): {"Female": 55546.56}, (2020, 110): {"Female": 1.20}},
    "hmd/DNK.Mx_1x1.txt": {(1835, 0): {"Male": 0.236826}, (1835, 110): {"Male": np.nan}},
    # Of a year with a border change, the one population is that of the new territory on 1 January.
    "hmd/DNK.Population.txt": {(1921, 0): {"Female": 38677.00}},
    "hfd/USAasfrRR.txt": {(2019, 30): {"ASFR": 0.10451}},
    "hfd/USApft.txt": {(2010, 30): {"m1x": 0.11187, "m2x": 0.15161, "l0x": 3999, "L0x": 3787}},
    "hfd/USAcft.txt": {
        (1960, 30): {"m1x": 0.10251},
        (1960, 50): {"l0x": 1521},
        (1918, 13): {"m1x": np.nan},
    },
    "hfd/mi.txt": {
        ("AUT", 1991, 25): {"m1x": 0.10953, "m2x": 0.16310},
        ("AUT", 1991, 20): {"m5px": np.nan},
    },
}


@pytest.mark.parametrize("name", KNOWN)
def test_each_sample_gives_its_known_values(shared, name):
    for key, values in KNOWN[name].items():
        table = read_hmd(shared / "formats" / name, list(values))
        found = table.rows.set_index(list(table.keys)).loc[key]
        np.testing.assert_array_equal(found.to_numpy(), list(values.values()))


def test_the_years_and_totals_of_the_us_samples(shared):
    births = (
        read_hmd(shared / "formats/hfd/USAasfrRR.txt", ["ASFR"]).rows.groupby("year").ASFR.sum()
    )
    assert (births.index[0], births.index[-1]) == (1933, 2020)
    assert births[2019] == pytest.approx(1.70192)
