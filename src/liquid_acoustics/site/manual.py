"""The order of the manual's pages, which docs/index.md gives."""

import posixpath
import re
from pathlib import Path

_HEADING_OR_LINK = re.compile(r"^#+ +(.+)$|\]\(([^)#\s]+)", re.MULTILINE)
_OUTSIDE = {"README.md", "docs/index.md"}


def contents(source: Path) -> dict[str, list[str]]:
    """Sphinx's names of the pages under each heading. A page with no link to it comes last."""
    files = (path for kind in ("*.md", "*.ipynb") for path in source.rglob(kind))
    left = {path.relative_to(source).as_posix() for path in files} - _OUTSIDE
    index, heading = source / "docs/index.md", "Manual"
    sections: dict[str, list[str]] = {}
    for title, link in _HEADING_OR_LINK.findall(index.read_text("utf-8") if index.exists() else ""):
        heading, page = title.strip() or heading, posixpath.normpath(f"docs/{link}")
        if page in left:
            left.remove(page)
            sections.setdefault(heading, []).append(page)
    if left:
        sections.setdefault("More" if sections else heading, []).extend(sorted(left))
    return {key: [posixpath.splitext(page)[0] for page in pages] for key, pages in sections.items()}
