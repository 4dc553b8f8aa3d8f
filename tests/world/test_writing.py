"""The CSV writer, which the world's large tables need to be fast, against pandas' own."""

import numpy as np
import pandas as pd
import pytest

from kinloss.tables import write


@pytest.mark.parametrize("digits", [10, None])
@pytest.mark.parametrize("rows", [0, 5])
def test_csv_is_what_pandas_writes(tmp_path, monkeypatch, digits, rows):
    monkeypatch.setattr(write, "_ROWS_AT_ONCE", 2)
    frame = pd.DataFrame(
        {
            "label": ["nan", 'a "b"', "Korea, Rep.", None, "two\nlines"],
            "coded": pd.Categorical(["Åland", "", None, "Åland", "NA"]),
            "deaths_a, b": [1 / 3, np.nan, -0.0, 1.5e-12, 2e15],
            "nullable": pd.array([0.5, None, np.inf, 1, 2], "Float64"),
            "whole": [1, 2, 3, 4, 12345678901234],
            "gaps": pd.array([1, None, 3, None, 5], "Int64"),
            "holds": [True, False, True, True, False],
        }
    )[:rows]
    write.write_table(frame, tmp_path / "table.csv", digits)
    expected = frame.to_csv(index=False, lineterminator="\n", float_format=digits and "%.10g")
    assert (tmp_path / "table.csv").read_bytes() == expected.encode()
