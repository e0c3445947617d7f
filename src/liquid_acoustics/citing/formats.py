"""Works as BibTeX, CSL-JSON or plain text."""

import json
import re
from collections.abc import Callable
from typing import Any

from liquid_acoustics.dataset.core import Dataset, Record
from liquid_acoustics.dataset.works import OTHERS, authors_of, pages_of, place_text, reference_text

_BIBTEX_TYPES = {
    "article": ("article", ("title", "container", "year")),
    "book": ("book", ("title", "publisher", "year")),
    "chapter": ("incollection", ("title", "container", "publisher", "year")),
}
_BIBTEX_CONTAINERS = {"article": "journal", "book": "series", "incollection": "booktitle"}
_CSL_TYPES = {"article": "article-journal", "guide": "report"}
# A DOI is verbatim. Only what could end its field is percent-encoded, which resolvers undo.
_DOI = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})
# BibTeX counts escaped braces too, so braces become commands.
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_"}
    | {
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
    }
)


def dataset_work(dataset: Dataset) -> Record:
    """The dataset itself, in the shape of a line of references.csv."""
    metadata, version = dataset.metadata, dataset.version
    return dict.fromkeys(dataset.columns("references")) | {
        "reference_id": "liquid_acoustics_" + re.sub(r"\W", "_", version),
        "kind": "dataset",
        "authors": metadata.author,
        "year": int(metadata.released[:4]),
        "title": metadata.title,
        # Common styles drop the version field of a dataset, and print its publisher.
        "publisher": f"Version {version}",
        "version": version,
        "note_to_print": f"Fingerprint {dataset.folder.fingerprint}",
    }


def _text(works: list[Record]) -> str:
    return "\n".join(f"{reference_text(w)} {w.get('note_to_print', '')}".rstrip() for w in works)


def _bibtex(works: list[Record]) -> str:
    return "\n\n".join(map(_bibtex_entry, works))


def _bibtex_entry(work: Record) -> str:
    def latex(value: object) -> str:
        return "" if value is None else str(value).translate(_LATEX)

    def name(part: str) -> str:
        return (
            f"{{{latex(part)}}}" if "," in part or " and " in f" {part.lower()} " else latex(part)
        )

    kind, required = _BIBTEX_TYPES.get(work["kind"], ("misc", ()))
    # Styles stop at an entry that lacks a field of its type. As misc it needs none.
    if not all(work[field] for field in required):
        kind = "misc"
    authors = [
        f"{name(family)}, {name(given)}" if given else f"{{{latex(family)}}}"
        for family, given in authors_of(work)
    ]
    where = {
        _BIBTEX_CONTAINERS.get(kind, ""): work["container"],
        "volume": work["volume"],
        "number": work["issue"],
        "pages": pages_of(work, "--"),
        "publisher": work["publisher"],
    }
    if kind == "misc":
        where = {"howpublished": ", ".join(filter(None, [place_text(work), work["publisher"]]))}
    fields = {
        "author": " and ".join(authors).replace(f" and {{{OTHERS}}}", f" and {OTHERS}"),
        "title": work["title"] and f"{{{latex(work['title'])}}}",
        **{key: latex(value) for key, value in where.items()},
        "year": latex(work["year"]),
        "doi": (work["doi"] or "").translate(_DOI),
        "version": latex(work.get("version")),
        "note": latex(work.get("note_to_print")),
    }
    lines = "".join(f"  {key} = {{{value}}},\n" for key, value in fields.items() if value)
    return f"@{kind}{{{work['reference_id']},\n{lines}}}"


def _csl_json(works: list[Record]) -> str:
    return json.dumps(list(map(_csl_item, works)), indent=2, ensure_ascii=False)


def _csl_item(work: Record) -> dict[str, Any]:
    item = {
        "id": work["reference_id"],
        "type": _CSL_TYPES.get(work["kind"], work["kind"]),
        "author": [
            {"family": family, "given": given}
            if given
            else {"literal": "et al." if family == OTHERS else family}
            for family, given in authors_of(work)
        ],
        "issued": work["year"] and {"date-parts": [[work["year"]]]},
        "title": work["title"],
        "collection-title" if work["kind"] == "book" else "container-title": work["container"],
        "volume": work["volume"],
        "issue": work["issue"],
        "page": pages_of(work),
        "publisher": work["publisher"],
        "DOI": work["doi"],
        "version": work.get("version"),
        "note": work.get("note_to_print"),
    }
    return {key: value for key, value in item.items() if value}


FORMATS: dict[str, Callable[[list[Record]], str]] = {
    "bibtex": _bibtex,
    "csl-json": _csl_json,
    "text": _text,
}
