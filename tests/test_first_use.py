"""What a new process imports, and first calls from several threads."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.live
THREADS = """
import random, sys, threading
from concurrent.futures import ThreadPoolExecutor
sys.modules["dask"] = None  # pandera would spend a second on importing it
import liquid_acoustics as la
sys.setswitchinterval(1e-5)
calls = [
    lambda: la.cite(), lambda: la.greenspan.water_speed(), lambda: la.load("3e-21"),
    lambda: la.speed_of_sound("water", [20.0]), lambda: la.measurements("water"),
    lambda: la.models("water"),
    lambda: la.explain("water", 20), lambda: la.describe("3e-21"), lambda: la.npl.equations(),
    lambda: la.load("3e-20", data=la.bundled_data_dir()), lambda: la.read_export,
]
random.Random(sys.argv[1]).shuffle(calls)
start = threading.Barrier(len(calls))
with ThreadPoolExecutor(len(calls)) as pool:
    print(len(list(pool.map(lambda call: (start.wait(), call()), calls))) == len(calls))
"""


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


@pytest.mark.parametrize("seed", "123")
def test_any_mix_of_first_calls_is_safe(seed):
    assert python("-c", THREADS, seed) == "True"


@pytest.mark.parametrize(
    ("call", "loaded"),
    [
        ("build_parser().format_help()", []),
        ("main(['speed', 'toluene', '-t', '30'])", ["numpy"]),
        ("la.speed_of_sound('water', [20.0]), la.cite()", ["numpy"]),
        ("la.measurements(), la.load('3e-21')", ["numpy", "pandas"]),
    ],
)
def test_a_first_call_imports_only_what_it_needs(call, loaded, certified):
    heavy = ["numpy", "pandas", "pandera", "scipy", "CoolProp", "matplotlib"]
    code = (
        "import sys, liquid_acoustics as la; from liquid_acoustics.cli import main, build_parser;"
        f"{call}; print([name for name in {heavy} if name in sys.modules])"
    )
    assert python("-c", code) == str(loaded)
