import dataclasses
import io
import json
import os
import subprocess
import sys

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


def test_files_stored_in_format_1_still_open(root, run, frozen):
    stored, column = root / "tests/stored/format-1", "attenuation_over_f2_1e_15_s2_m"
    exports = [stored / f"greenspan_3e_20.{suffix}" for suffix in ("parquet", "csv", "json")]
    for frame in (*map(la.read_export, exports), la.load("3e-20", data=stored / "data")):
        assert frame[column].tolist() == [124.0, 79.6, 53.5, 39.0]
        assert frame.attrs["version"] == "1.0.0"
    assert run("validate", "--data", stored / "data")[0] == 0
    assert "Added tables" in run("diff", stored / "data", frozen)[1]


def test_show_keeps_digits_and_marks_cells(run):
    status, output = run("show", "Greenspan 3e-25")
    assert status == 0
    assert all(words in output for words in ("[m/s]", "Greenspan", "1543.8*", "1531.9!", "1435.0"))
    assert "1443.8*" in run("show", "3e-25", "--as-read")[1]


def test_a_wide_table_fits_the_terminal(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for command in (["show", "oakley_1"], ["show", "liquids"], ["show", "recommended"], ["list"]):
        assert max(map(len, run(*command)[1].splitlines())) <= 80
    fitted, whole = (run("show", "oakley_1", *options)[1] for options in ([], ["--all-columns"]))
    assert "1233.2" in fitted and "pulse_echo" not in fitted and "pulse_echo" in whole
    assert "technique" in fitted.partition("Left out:")[2]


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
        (["speed", "water", "-t", "20"], 0, "1482.36 ± 0.15 m/s"),
        (["speed", "isopentane", "-t", "0"], 0, "SuspectDataWarning"),
        (["speed", "water", "-t", "20", "--explain"], 0, "ITS-90"),
        (["cite", "3e-23", "--format", "text"], 0, "Pinkerton"),
        (["speed", "water"], 2, "0 to 100 degC"),
        (["speed", "quinoline", "-t", "90"], 2, "With --out-of-range extrapolate"),
        (["attenuation", "water", "-t", "20", "-f", "1"], 0, "0.0253 Np/m"),
        (["attenuation", "water", "-t", "20"], 0, "2.53e-14 s^2/m"),
        (["liquid", "chinoline"], 0, "Borrowed: the temperature slope"),
        (["liquid", "p-xylene", "-t", "8"], 0, "melts at 13.3"),
        (["liquid", "argon"], 0, "853 ± 17 m/s"),
        (["liquid", "dibromomethane"], 0, "none at any state"),
        (["show", "recommended", "-t", "37"], 0, "1523.64"),
        (["show", "3e-1", "-t", "37"], 2, "apply only"),
        (["speed", "water", "-t", "300"], 2, "kelvin, pass -t 26.85"),
        (["show", "3e-99"], 2, "Did you mean"),
        (["export", "3e-1", "3e-2", "-o", "both.csv"], 2, "Name a folder"),
        (["export", "3e-1", "-o", "table.xlsx"], 2, "Cannot write"),
        (["show", "measurements", "--as-read"], 2, "--as-read applies"),
        (["speed", "argon", "-t", "-1.8795e2"], 0, "853 ± 17 m/s"),
        (["speed", "water", "-t", "101", "--out-of-range", "extrapolate"], 0, "extrapolated)"),
        (["nonsense"], 2, "usage"),
        ([], 0, "attenuation"),
    ],
)
def test_commands(arguments, status, words, run):
    result = run(*arguments)
    assert result[0] == status and words in result[1]


def test_a_whole_data_folder_of_1_0_0_opens(data_1_0_0, run, tmp_path):
    status, output = run("validate", "--data", data_1_0_0)
    # The fingerprint that the citation file of 1.0.0 gives.
    assert status == 0 and "version 1.0.0, fingerprint e81944dd6ef3" in output
    assert run("export", "-o", tmp_path / "out", "--data", data_1_0_0)[0] == 0
    assert la.load("oakley_1", data=data_1_0_0).set_index("row_id").loc["o1-92", "a0"] == 742.8647
    assert "comparisons" in run("audit", "--data", data_1_0_0)[1]


def test_a_csv_export_in_format_2_still_opens(root):
    frame = la.read_export(root / "tests/stored/format-2/corrections.csv")
    assert "+0.96828(-8)" in set(frame["source_text"])


@pytest.mark.parametrize("text", ["=1+1", "+0.96828(-8)", "@SUM(A1)", "- 19.9", "'=1", "'tis"])
def test_text_stays_text_in_a_spreadsheet_and_round_trips(text, small, edit, run, tmp_path):
    edit(small / "liquids.csv", "An invented liquid.", text)
    path = tmp_path / "liquids.csv"
    run("export", "liquids", "-o", path, "--data", small)
    assert pd.read_csv(path)["note"][0].startswith("'")
    assert la.read_export(path)["note"][0] == text


@pytest.mark.parametrize("format", ["csv", "json"])
def test_output_for_programs_is_utf_8_in_any_locale(format, small, edit):
    edit(small / "references.csv", "Alpha", "Łukasz")
    command = [
        sys.executable,
        "-m",
        "liquid_acoustics",
        "show",
        "references",
        "--format",
        format,
        "--data",
        small,
    ]
    text = subprocess.check_output(
        command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    ).decode()
    assert "Łukasz" in (text if format == "csv" else str(json.loads(text)))


def test_reports_render_in_a_notebook_with_data_text_as_text():
    about = dataclasses.replace(la.describe("3e-20"), notes=("<script>",))
    assert "<table>" in about._repr_html_() and "&lt;script&gt;" in about._repr_html_()
    assert "Borrowed" in la.explain("quinoline", 25)._repr_html_()
