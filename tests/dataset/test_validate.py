"""Damaged files, and files as spreadsheets save them."""

import csv
import io
import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import liquid_acoustics as la
from liquid_acoustics.dataset.core import Dataset, open_dataset
from liquid_acoustics.storage.cells import canonical

WATER = "greenspan/greenspan_3e_21.csv"


def delimited(text, delimiter, decimal_comma=False, quoting=csv.QUOTE_MINIMAL):
    header, *rows = csv.reader(io.StringIO(text))
    for row in rows if decimal_comma else []:
        for i, cell in enumerate(row):
            if re.fullmatch(r"-?\d+\.\d+(e-?\d+)?", cell):
                row[i] = cell.replace(".", ",")
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, quoting=quoting).writerows([header, *rows])
    return buffer.getvalue()


def recased(text):
    header, rest = text.split("\n", 1)
    return ",".join(f" {name.upper()} " for name in header.split(",")) + "\n" + rest


def reversed_rows(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: delimited(text, "\t").encode("utf-16"),
    "cp1252": lambda text: f"Données à 20 °C\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: delimited(text, ";", decimal_comma=True).encode(),
    "quoted": lambda text: delimited(text, ",", True, csv.QUOTE_ALL).encode(),
    "headers": lambda text: recased(text).encode(),
    "empty_rows": lambda text: ("\n" + text.replace("\n", "\n,,,\n\n")).encode(),
    "title": lambda text: f"Sound in liquids, checked,,,\n\n{text}".encode(),
    "minus": lambda text: re.sub(r"(?<=,)-(?=[\d.e-]+,)", "\u2212", text).encode(),
    "reordered": lambda text: reversed_rows(text).encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_spreadsheet_variants_read_the_same_and_fix_restores_them(
    variant, data, frozen, run, snapshot
):
    clean, (_, verdict) = snapshot(data), run("validate")
    for path in data.rglob("*.csv"):
        path.write_bytes(VARIANTS[variant](path.read_text(encoding="utf-8")))
    assert snapshot(data) != clean
    status, output = run("diff", frozen, data, "--check")
    assert (status, "No changes" in output) == (0, True), output
    status, output = run("validate", "--fix", "--data", data)
    assert status == 0 and verdict in output
    assert snapshot(data) == clean


@pytest.mark.live
def test_the_files_are_valid_and_canonical_but_for_the_order_that_a_merge_leaves(run):
    assert run("validate")[0] == 0
    dataset = open_dataset()
    for path, content in dataset.canonical_files(dataset.tables).items():
        assert path.read_bytes() == content


def test_every_problem_is_reported_at_once_and_fix_writes_nothing(data, edit, run, snapshot):
    edit(data / WATER, "1402.3", "fast")
    edit(data / WATER, "1421.6", "14216")
    edit(data / WATER, "g21-04,water", "g21-03,watter")
    edit(data / "oakley/oakley_2.csv", "degree", "degre")
    (data / "npl/npl_equations.csv").unlink()
    before = snapshot(data)
    status, output = run("validate", "--fix", "--data", data)
    assert status == 1 and snapshot(data) == before
    for expected in (
        f"{WATER}, line 2, column speed_m_s: found 'fast'; expected a number from 100 to 3500",
        "line 3, column speed_m_s: found '14216'",
        "line 5, column row_id: found 'g21-03'; expected a unique key",
        "line 5, column liquid_id: found 'watter'; expected an id in liquids.csv",
        "column degre: unknown column; expected degree",
        "npl_equations.csv: cannot be read",
    ):
        assert expected in output


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("greenspan/greenspan_3e_08.csv", "1203", '"1,203"', "speed_m_s: found '1,203'; ambiguous"),
        ("greenspan/greenspan_3e_08.csv", "1203", "1,203", "line 6.*more cells"),
        (WATER, "1402.3", "14-Feb", "speed_m_s: found '14-Feb'; this is a date"),
        (WATER, "1402.3", "10/06/2020", "this is a date"),
        (WATER, "1402.3", "nan", "expected a number"),
        (WATER, "1402.3", "1e999", "expected a number"),
        (WATER, "1402.3", '"1402.3', "close its quote"),
        (WATER, "1402.3", "14\x1b02", "control character"),
        (WATER, "g21-01", "g17-01", "greenspan_3e_17 uses this one"),
        (WATER, "g21-01,water,,0,", "g21-01,water,,,", "temperature_c: found ''"),
        (WATER, "1456.3", "1456.4", "ledger must match its cell"),
        (WATER, "row_id,", "g21-99,water,,1,1\nrow_id,", "above the header"),
        ("greenspan/greenspan_3e_16.csv", "1,0,-3.45382", "0,0,-3.45382", "unique key"),
        ("greenspan/greenspan_3e_16.csv", "1,0,-3.45382", "1.5,0,-3.45382", "whole number"),
        ("niemczewski/niemczewski_4.csv", "84.9,no", "84.9,", "yes or no"),
        ("flags.csv", "g03-02,", "g03-99,", "expected a row of greenspan_3e_03"),
        ("dataset.toml", "2026-12-20", "2026-13-45", "expected a real date"),
        ("witnesses.csv", "1345.4,m/s", "1345.4,N/m", "expected m/s"),
        ("witnesses.csv", "alonso_2011", "nobody", "expected an id in references.csv"),
        ("release.json", '"files"', '"', "release.json: damaged"),
        ("liquids.csv", "7732-18-5", "7732-18-4", "check digit"),
        ("liquids.csv", "quicksilver", "ethanol", "already a name of ethanol"),
        ("dataset.toml", "format_version = 1", "format_version = 2", "upgrade"),
        ("npl/source.toml", '"EquationRanges"', '"Nothing"', "schema 'Nothing'"),
        ("npl/source.toml", 'reference_id = "', "reference_id = ", "not valid TOML"),
    ],
)
def test_damage_is_named(file, old, new, words, data, edit, run):
    edit(data / file, old, new)
    status, output = run("validate", "--data", data)
    assert status == 1 and re.search(words, output), output


def test_loaders_refuse_damage_even_with_a_certificate(data, edit):
    edit(data / WATER, "1402.3", "14023")
    with pytest.raises(la.DataError, match="line 2, column speed_m_s"):
        la.load("3e-21", data=data)
    with pytest.raises(la.DataError, match="line 2, column speed_m_s"):
        Dataset(data, trust_certificate=True).records("greenspan_3e_21")


def test_an_edit_is_seen_in_the_same_process(data, edit):
    assert la.load("3e-21", data=data)["speed_m_s"][0] == 1402.3
    edit(data / WATER, "1402.3", "1402.35")
    assert la.load("3e-21", data=data)["speed_m_s"][0] == 1402.35


def test_huge_binary_and_stray_files(data, run):
    with (data / WATER).open("wb") as file:
        file.truncate(51_000_000)
    (data / "flags.csv").write_bytes(b"PK\x03\x04\x00\x00\x81")
    (data / "npl/extra.csv").write_text("row_id\n")
    status, output = run("validate", "--data", data)
    assert status == 1
    assert all(words in output for words in ("limit is 50 MB", "save it as CSV", "not listed"))


def test_a_folder_that_is_not_data_is_a_wrong_call(tmp_path, run):
    assert run("validate", "--data", tmp_path)[0] == 2


@given(st.decimals(-10_000, 10_000, places=4), st.sampled_from(["f", "E"]))
def test_respelling_keeps_every_digit(number, style):
    typed = format(number, style).replace(".", ",").replace("-", "\u2212")
    assert Decimal(canonical(typed, ",")).as_tuple() == number.as_tuple()


def test_a_table_without_rows_is_damage(data, run):
    (data / WATER).write_text((data / WATER).read_text().partition("\n")[0])
    assert "has no rows" in run("validate", "--data", data)[1]


def test_decimal_commas_beside_exponents_left_as_text(data):
    path = data / "oakley/oakley_1.csv"
    text = delimited(path.read_text(), ";", decimal_comma=True)
    path.write_text(re.sub(r"(\d),(\d+e-)", r"\1.\2", text), newline="")
    assert la.load("oakley_1", data=data).attrs["fingerprint"] == la.fingerprint("oakley_1")


@pytest.mark.parametrize("row_id", ["npl-22", "npl-48"])
@pytest.mark.parametrize("folder", ["data", "data_1_0_0"])
def test_a_missing_row_is_named(folder, row_id, request, run):
    path = request.getfixturevalue(folder) / "npl/npl_coefficients.csv"
    path.write_text(re.sub(rf"{row_id},.*\n", "", path.read_text()))
    status, output = run("validate", "--data", path.parents[1])
    assert status == 1 and f"row {row_id} is missing" in output


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("Müller".encode(), b"Be\xe9ta", "line 3: the byte 0xE9 is not UTF-8"),
        (b"Alpha", "Сысоев".encode("cp1251"), "line 3: not UTF-8, and not text in Windows-1252"),
        (b"Alpha", "Müller".encode("cp1252"), "line 3 is not UTF-8, so Windows-1252 was assumed"),
    ],
)
def test_no_encoding_is_guessed_in_silence(first, second, words, small, run):
    path = small / "references.csv"
    path.write_bytes(path.read_bytes().replace(b"Alpha", first).replace(b"Beta", second))
    status, output = run("validate", "--data", small)
    assert words in output and status == ("assumed" not in words)
