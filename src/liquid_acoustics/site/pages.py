"""The pages that are made from the data. Jinja escapes every text."""

import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any

import jinja2
import numpy as np
from markupsafe import escape
from matplotlib.ticker import MaxNLocator

import liquid_acoustics as la
from liquid_acoustics.answers.resolver import Resolver, resolver_for
from liquid_acoustics.citing.formats import FORMATS
from liquid_acoustics.dataset.core import Dataset, Record, lines_of, table_text
from liquid_acoustics.dataset.description import by_importance, describe_table
from liquid_acoustics.dataset.names import liquid_names, liquids_by_id
from liquid_acoustics.dataset.works import references_by_id, short_text
from liquid_acoustics.explaining import profile
from liquid_acoustics.loaders.recommended import USUAL_C, recommended_frame, rounded_row
from liquid_acoustics.physics.measurement import SPEED
from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.ranking import ranked_models
from liquid_acoustics.plotting.charts import SUSPECT, Chart, chart_of, choose_slice
from liquid_acoustics.schemas.info import UNIT_SUFFIX
from liquid_acoustics.site.calculator import program

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__ or ""),
    autoescape=jinja2.select_autoescape(),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_FRAME = {"left": 58, "right": 468, "top": 12, "bottom": 276}


def _render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(template).render(context)


def sources(
    dataset: Dataset,
) -> dict[str, str]:
    """The files that Sphinx reads beside the manual."""
    public = {name: getattr(la, name) for name in dir(la)}
    kinds: dict[str, Callable[[Any], bool]] = {
        "functions": inspect.isfunction,
        "classes": inspect.isclass,
        "modules": inspect.ismodule,
    }
    api = {kind: {k: v for k, v in public.items() if test(v)} for kind, test in kinds.items()}
    rows = {r["liquid_id"]: r for r in recommended_frame(dataset).to_dict("records")}
    liquids = [
        {
            **liquid,
            "names": "|".join([*liquid_names(liquid), liquid["formula"] or ""]),
            "text": rounded_row(rows[key]) if key in rows else None,
        }
        for key, liquid in liquids_by_id(dataset).items()
    ]
    liquids.sort(key=lambda liquid: re.sub(r"^([\d,]+|[mop]|cis|trans)-", "", liquid["name"]))
    return {
        "front.html": _render("front.html", liquids=liquids, dataset=dataset, t=USUAL_C),
        "tables.html": _render("tables.html", dataset=dataset),
        **{name: _render(name, **api) for name in ("index.rst", "tables.rst", "reference.rst")},
    }


def data_pages(dataset: Dataset) -> Iterator[tuple[str, Record, str]]:
    def page(name: str, title: str, body: str) -> tuple[str, Record, str]:
        return (
            name,
            {"title": str(escape(title)), "body": body, "meta": {"hide-toc": ""}},
            "page.html",
        )

    for key, liquid in liquids_by_id(dataset).items():
        yield page(f"liquids/{key}", f"Speed of sound in {liquid['name']}", _liquid(dataset, key))
    for table_id, info in dataset.tables.items():
        yield page(f"tables/{table_id}", info.title, _table(dataset, table_id))


def _liquid(dataset: Dataset, liquid_id: str) -> str:
    works, selector = (
        profile.works_of(dataset, liquid_id),
        resolver_for(dataset, liquid_id, SPEED),
    )
    return _render(
        "liquid.html",
        selector=selector,
        identity=profile.identity(dataset, liquid_id),
        state=profile.usual_state(dataset, liquid_id),
        properties=profile.PROPERTIES,
        program=program(dataset, liquid_id),
        charts=[_drawn(chart, label) for chart, label in _charts(selector)],
        frame=_FRAME,
        evidence=profile.summary(dataset, liquid_id),
        tables={t: rows for t in dataset.tables if (rows := dataset.rows_of(t, liquid_id))},
        citations={
            name: FORMATS[key](works) for name, key in (("text", "text"), ("BibTeX", "bibtex"))
        },
    )


def _charts(selector: Resolver) -> Iterator[tuple[Chart, str]]:
    dataset, liquid_id = selector.dataset, selector.liquid["liquid_id"]
    if not (models := ranked_models(dataset, liquid_id, SPEED)):
        return
    pressed = any(m.pressure_mpa and m.pressure_mpa[0] < m.pressure_mpa[1] for m in models)
    for against in ("temperature", "pressure")[: 1 + pressed]:
        view = choose_slice(against, None, None, models, selector.liquid["liquefied_gas"])
        chart = chart_of(dataset, liquid_id, SPEED, view, deviation=False)
        if chart.points or chart.curves:
            yield chart, "Speed of sound (m/s)"
        if against == "temperature" and chart.band and len(chart.points) > 2:
            yield chart_of(dataset, liquid_id, SPEED, view, deviation=True), "Deviation (%)"


def _drawn(chart: Chart, y_label: str) -> Record:
    """A chart in the coordinates of its picture."""
    lines = [(curve.x, curve.y) for curve in chart.curves]
    lines += (
        [(chart.band[0], chart.band[1] + side * chart.band[2]) for side in (1, -1)]
        if chart.band
        else []
    )
    points = np.array([point[:2] for group in chart.points.values() for point in group]).reshape(
        -1, 2
    )
    xs, ys = (np.concatenate(axis) for axis in zip(*lines, points.T, strict=True))
    known = np.isfinite(ys)
    (x_ticks, to_x), (y_ticks, to_y) = (
        _axis(xs[known], "left", "right"),
        _axis(ys[known], "bottom", "top"),
    )

    def path(x: Floats, y: Floats) -> str:
        return " ".join(f"{to_x(a)},{to_y(b)}" for a, b in zip(x, y, strict=True) if b == b)

    labels = (*chart.points, *(curve.label for curve in chart.curves))
    papers = {label: label.split(",")[0].split(" at ")[0] for label in labels}
    order = list(dict.fromkeys(papers.values()))
    styles = {
        label: SUSPECT if paper == SUSPECT else f"s{order.index(paper) % 8}"
        for label, paper in papers.items()
    }
    x, y, spread = chart.band or (np.empty(0),) * 3
    return {
        "title": chart.title,
        "x_label": chart.x_label,
        "y_label": y_label,
        "x_ticks": [(f"{tick:g}", to_x(tick)) for tick in x_ticks],
        "y_ticks": [(f"{tick:g}", to_y(tick)) for tick in y_ticks],
        "line": path(x, y),
        "band": f"{path(x, y + spread)} {path(x[::-1], (y - spread)[::-1])}".strip(),
        "curves": [(c.label, styles[c.label], path(c.x, c.y), c.model) for c in chart.curves],
        "groups": [
            (label, styles[label], [(to_x(a), to_y(b), point) for a, b, point in group])
            for label, group in chart.points.items()
        ],
    }


def _axis(values: Floats, start: str, end: str) -> tuple[list[float], Callable[[float], float]]:
    margin = 0.05 * (np.ptp(values) or 20)
    low, high = values.min() - margin, values.max() + margin
    ticks = [
        round(t, 9) + 0.0
        for t in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
        if low <= t <= high
    ]
    return ticks, lambda v: round(float(np.interp(v, (low, high), (_FRAME[start], _FRAME[end]))), 1)


def _table(dataset: Dataset, table_id: str) -> str:
    about, rows = describe_table(dataset, table_id), table_text(dataset, table_id)
    ledgers = {name: lines_of(dataset, name, table_id) for name in ("corrections", "flags")}
    marks = {
        (line["row_id"], line["column"]): (kind, line)
        for kind, name in (("corrected", "corrections"), ("suspect", "flags"))
        for line in ledgers[name]
    }
    varying = [c for c in by_importance(dataset, table_id) if any(row[c] for row in rows)]
    return _render(
        "table.html",
        about=about,
        rows=rows,
        columns=[
            c for c in varying if c not in about.conditions or any(key[1] == c for key in marks)
        ],
        marks=marks,
        labels={c: UNIT_SUFFIX.sub("", c).removesuffix("_id").replace("_", " ") for c in varying},
        file=dataset.folder.file(table_id),
        papers={key: short_text(work) for key, work in references_by_id(dataset).items()},
        liquids=liquids_by_id(dataset),
        **ledgers,
    )
