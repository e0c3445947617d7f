import json

import pandas as pd
import pytest
from pyarrow import parquet

import liquid_acoustics as la


@pytest.mark.parametrize("format", ["parquet", "csv", "json"])
def test_round_trips_are_exact(format, tmp_path, run):
    assert run("export", "-o", tmp_path, "--format", format)[0] == 0
    frames = {table_id: la.load(table_id) for table_id in la.tables()["table_id"]}
    for name in (
        "measurements",
        "liquids",
        "references",
        "corrections",
        "flags",
        "witnesses",
        "recommended",
    ):
        frames[name] = getattr(la, name)()
    for name, frame in frames.items():
        back = la.read_export(tmp_path / f"{name}.{format}")
        pd.testing.assert_frame_equal(back, frame, check_exact=True)
        assert back.attrs == frame.attrs


def test_parquet_describes_itself_without_this_package(tmp_path, run):
    path = tmp_path / "water.parquet"
    run("export", "3e-21", "-o", path)
    assert pd.read_parquet(path).attrs["units"]["speed_m_s"] == "m/s"
    metadata = json.loads(parquet.read_schema(path).metadata[b"liquid_acoustics"])
    assert metadata["attrs"]["version"] == "1.1.0"
    assert "Lovett" in metadata["works"]["lovett_1969"]


def test_nothing_is_overwritten_or_half_written(tmp_path, run, snapshot):
    (tmp_path / "oakley_3.parquet").write_text("mine")
    before = snapshot(tmp_path)
    status, output = run("export", "-o", tmp_path)
    assert (status, snapshot(tmp_path)) == (2, before) and "--force" in output
    assert run("export", "oakley_3", "-o", tmp_path, "--force")[0] == 0
    assert len(la.read_export(tmp_path / "oakley_3.parquet")) == 10


def test_an_export_cannot_replace_the_data(data, run):
    target = ("-o", data / "npl", "--format", "csv", "--force", "--data", data)
    assert run("export", "npl_equations", *target)[0] == 2


def test_a_foreign_file_is_not_read_as_an_export(tmp_path):
    (tmp_path / "x.json").write_text("[]")
    with pytest.raises(la.DataError, match="not an intact"):
        la.read_export(tmp_path / "x.json")


@pytest.mark.parametrize("text", ["=1+1", "+0.96828(-8)", "@SUM(A1)", "- 19.9", "'=1", "'tis"])
def test_text_stays_text_in_a_spreadsheet_and_round_trips(text, small, edit, run, tmp_path):
    edit(small / "liquids.csv", "An invented liquid.", text)
    path = tmp_path / "liquids.csv"
    run("export", "liquids", "-o", path, "--data", small)
    assert pd.read_csv(path)["note"][0].startswith("'")
    assert la.read_export(path)["note"][0] == text
