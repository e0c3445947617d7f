import io
import json

import pandas as pd
import pytest
from pyarrow import parquet

import liquid_acoustics as la


@pytest.mark.parametrize("format", ["parquet", "csv", "json"])
def test_round_trips_are_exact(format, tmp_path, run):
    assert run("export", "-o", tmp_path, "--format", format)[0] == 0
    frames = {table_id: la.load(table_id) for table_id in la.tables()["table_id"]}
    for name in ("measurements", "liquids", "references", "corrections", "flags"):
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
    assert metadata["attrs"]["version"] == la.__version__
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


def test_files_stored_in_format_1_still_open(root, run):
    stored, column = root / "tests/stored/format-1", "attenuation_over_f2_1e_15_s2_m"
    exports = [stored / f"greenspan_3e_20.{suffix}" for suffix in ("parquet", "csv", "json")]
    for frame in (*map(la.read_export, exports), la.load("3e-20", data=stored / "data")):
        assert frame[column].tolist() == [124.0, 79.6, 53.5, 39.0]
        assert frame.attrs["version"] == "1.0.0"
    assert run("validate", "--data", stored / "data")[0] == 0
    assert "Added tables" in run("diff", stored / "data", la.bundled_data_dir())[1]


def test_show_keeps_digits_and_marks_cells(run):
    status, output = run("show", "Greenspan 3e-25")
    assert status == 0
    assert all(words in output for words in ("[m/s]", "Greenspan", "1543.8*", "1531.9!", "1435.0"))
    assert "1443.8*" in run("show", "3e-25", "--as-read")[1]


def test_a_wide_table_fits_the_terminal(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    assert max(map(len, run("show", "oakley_1")[1].splitlines())) <= 100


def test_output_for_pipes(run):
    text = run("show", "3e-20", "--format", "csv")[1]
    assert ",124.0," in text and len(pd.read_csv(io.StringIO(text))) == 4
    assert json.loads(run("show", "3e-1", "--format", "json")[1])["rows"][0]["speed_m_s"] is None
    assert len(json.loads(run("list", "--format", "json")[1])) == len(la.tables())
    answer = json.loads(run("speed", "argon", "-t", "-187.95", "--format", "json")[1])
    assert answer["value"] == 853


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["list"], 0, "oakley_1"),
        (["show", "liquids"], 0, "chinoline"),
        (["describe", "3e-23"], 0, "Pinkerton"),
        (["speed", "water", "-t", "20"], 0, "1482.358 m/s"),
        (["speed", "isopentane", "-t", "0"], 0, "SuspectDataWarning"),
        (["speed", "water", "-t", "20", "--explain"], 0, "ITS-90"),
        (["cite", "3e-23", "--format", "text"], 0, "Pinkerton"),
        (["speed", "water"], 2, "0 to 100 degC"),
        (["speed", "water", "-t", "300"], 2, "kelvin"),
        (["show", "3e-99"], 2, "Did you mean"),
        (["export", "3e-1", "3e-2", "-o", "both.csv"], 2, "Name a folder"),
        (["export", "3e-1", "-o", "table.xlsx"], 2, "Cannot write"),
        (["show", "measurements", "--as-read"], 2, "--as-read applies"),
        (["speed", "argon", "-t", "-1.8795e2"], 0, "853 m/s"),
        (["speed", "water", "-t", "101", "--out-of-range", "extrapolate"], 0, "extrapolated)"),
        (["nonsense"], 2, "usage"),
        ([], 2, "usage"),
    ],
)
def test_commands(arguments, status, words, run):
    result = run(*arguments)
    assert result[0] == status and words in result[1]
