"""Exports read back, and cannot run as formulas."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bathtub_core as bc
from bathtub_core.data import DATASETS
from bathtub_core.data.export import clean_table, to_csv, to_xlsx

LABELS = ["=1+1", "+a", "-b", "@c", "'d", "'=e", "{=f}", "<b>g</b>", 'h,"i"', "Total", "007", "# j k"]
EXPORTS = {key: bc.load_dataset(key) for key in DATASETS} | {
    "labels": bc.LifeData.from_times(
        np.arange(1, 13) / 7, count=range(1, 13), entry=[0.1] * 12, group=LABELS, mode=LABELS, unit="=starts (hot)"
    ),
    "three decimals": bc.LifeData.from_times([1.419, 655, 1e-7]),
    "last is the sum": bc.LifeData.from_times([1, 2, 3, 4, 5, 15]),
}


@pytest.mark.parametrize("key", EXPORTS)
def test_exports_read_back_identically(key):
    data = EXPORTS[key]
    assert bc.read_data(to_csv(clean_table(data))).fingerprint == data.fingerprint
    again = bc.read_data(to_xlsx(clean_table(data)))
    assert np.allclose(again.lower, data.lower, rtol=1e-15)  # a workbook keeps 16 digits
    assert (again.n_failed, again.n, again.groups, again.modes, again.unit) == (
        data.n_failed,
        data.n,
        data.groups,
        data.modes,
        data.unit,
    )


def test_exported_cells_cannot_become_formulas():
    table = clean_table(EXPORTS["labels"])
    assert not pd.read_csv(io.BytesIO(to_csv(table)), dtype=str)["Group"].str.match("[=+@-]").any()
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(table))).active
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} == {"s", "n"}
