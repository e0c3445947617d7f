"""A source takes its data folder, a schema module, a loader module and one line."""

import os
import shutil
import subprocess
import sys

INVENTED = {
    "data/novel/source.toml": """reference_id = "invented"
[tables.novel_1]
title = "Invented speeds, for a test"
location = "Table 1"
schema = "InventedSpeeds"
series = "temperature"
""",
    "data/novel/novel_1.csv": """row_id,liquid_id,temperature_c,pressure_basis,speed_m_s,\
reference_id
inv-01,novium,10,ambient,1340.0,invented
inv-02,novium,20,ambient,1300.0,invented
inv-03,novium,30,ambient,1260.0,invented
inv-04,novium,40,ambient,1220.0,invented
inv-05,novium,50,ambient,1180.0,invented
""",
    "src/liquid_acoustics/schemas/invented.py": """from pandera.typing import Series
from liquid_acoustics.schemas import columns as col
class InventedSpeeds(col.Strict):
    row_id: Series[str] = col.ROW_ID
    liquid_id: Series[str] = col.LIQUID_ID
    temperature_c: Series[float] = col.TEMPERATURE_C
    pressure_basis: Series[str] = col.PRESSURE_BASIS
    speed_m_s: Series[float] = col.SPEED_M_S
    reference_id: Series[str] = col.REFERENCE_ID
    quality: Series[str] | None = col.QUALITY
""",
    "src/liquid_acoustics/loaders/invented.py": """from pandera.typing import DataFrame
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.schemas.invented import InventedSpeeds
def speeds(corrected: bool = True) -> DataFrame[InventedSpeeds]:
    return typed(load("novel_1", corrected))
""",
    "src/liquid_acoustics/__init__.pyi": "from .loaders import invented as invented\n",
    "data/liquids.csv": "novium,novium,C9H12,120.19,,,pure,no\n",
    "data/references.csv": 'invented,article,"Tęst, Ł.",2000,,Invented Letters\n',
}
USE = """
import sys; sys.modules["dask"] = None  # pandera would spend a second on importing it
import liquid_acoustics as la
from liquid_acoustics.cli import main
assert len(la.invented.speeds()) == len(la.measurements("novium")) == 5
assert abs(la.speed_of_sound("novium", 25) - 1280) < 2
assert "Invented Letters" in la.cite(la.explain("novium", 25), "text")
assert "unreleased" in la.cite() and la.explain("novium", 25).model_id == "recommended"
assert main(["validate"]) == main(["audit"]) == main(["generate"]) == 0
table = la.bundled_data_dir() / "novel/novel_1.csv"
table.write_text(table.read_text().replace("1260", "1290"))
assert main(["audit"]) == 1
"""


def test_an_invented_source_gets_measurements_answers_citations_and_an_audit(root, small):
    project = small.parent
    shutil.copytree(root / "src", project / "src")
    shutil.copy(root / "data/assumptions.toml", small)
    for name, text in INVENTED.items():
        (project / name).parent.mkdir(exist_ok=True)
        with (project / name).open("a", encoding="utf-8") as file:
            file.write(text)
    environment = os.environ | {"PYTHONPATH": str(project / "src")}
    done = subprocess.run(
        [sys.executable, "-c", USE], cwd=project, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "novel_1 inv-03 speed_m_s" in done.stdout
