"""A table in any mix of forms reads as the clean one or is refused, and a damaged file gets a message."""

import runpy
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import hydratelib as hl
from hydratekit.reader.laboratory import gas_from_file
from hydratelib.composition.names import parse_composition

HERE = Path(__file__).parent
FORMS = runpy.run_path(str(HERE / "forms.py"))
pytestmark = pytest.mark.filterwarnings("ignore:points.csv")


def same(text, argument, amounts):
    return parse_composition(text, argument) == pytest.approx({k: v for k, v in amounts.items() if v}, rel=1e-3)


@pytest.mark.slow
def test_a_table_reads_as_what_it_was_written_from(write):
    refused = []
    for seed in range(150):
        points = FORMS["some_points"](random := Random(seed))
        try:
            table = hl.read_table(write(FORMS["as_bytes"](random, FORMS["some_table"](random, points))))
        except hl.InputError as error:
            refused.append(error)
            continue
        for row, point in zip(table.itertuples(), points, strict=True):
            assert (row.T_K, row.p_MPa) == pytest.approx((point.T, point.p), rel=1e-5), seed
            assert same(row.gas, "gas", point.gas) and same(row.aqueous, "aqueous", point.aqueous), seed
    assert len(refused) < 5, refused  # to refuse everything would be no merit


@pytest.mark.slow
def test_a_report_reads_as_the_gas_that_it_was_written_from(write):
    for seed in range(150):
        gas = FORMS["some_points"](random := Random(seed))[0].gas
        path = write(FORMS["as_bytes"](random, FORMS["some_report"](random, gas)))
        assert same(gas_from_file(path).only(), "gas", gas), seed


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")
def test_a_damaged_file_gives_no_traceback_within_caps_on_time_and_memory(tmp_path):
    run = subprocess.run([sys.executable, HERE / "damage.py", "0", "300"], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    read, refused = map(int, run.stdout.split())
    assert read > 50 and refused > 50
