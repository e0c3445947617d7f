"""A frozen program needs the data, the stub of public names, and the modules imported by name."""

from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

import liquid_acoustics as la

_FOR_MAINTAINERS = ("audit", "publish", "review", "site", "_pyinstaller")

datas = [
    (str(la.bundled_data_dir()), "liquid_acoustics/data"),
    (str(Path(la.__file__).with_suffix(".pyi")), "liquid_acoustics"),
]
hiddenimports = collect_submodules(
    "liquid_acoustics", lambda name: set(name.split(".")).isdisjoint(_FOR_MAINTAINERS)
)
