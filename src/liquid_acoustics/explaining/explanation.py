"""Where one answer comes from."""

from dataclasses import dataclass

import numpy as np

from liquid_acoustics.answers.containers import single_numbers
from liquid_acoustics.answers.digits import decimals, halves_up, with_uncertainty
from liquid_acoustics.answers.messages import state_text, warnings_of
from liquid_acoustics.answers.properties import OutOfRange, evaluate, find_selector, state_arguments
from liquid_acoustics.answers.selector import Outcome, Selector, State, read_value, selector_for
from liquid_acoustics.citing.citation import works_behind_model
from liquid_acoustics.dataset.core import Dataset, Record, lines_on
from liquid_acoustics.dataset.description import correction_text, flag_text
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.dataset.report import Report, Sections
from liquid_acoustics.dataset.works import reference_text, references_by_id, short_text
from liquid_acoustics.fits.borrowing import can_borrow
from liquid_acoustics.fits.fitting import Fit
from liquid_acoustics.fits.models import offered_models
from liquid_acoustics.fits.observations import observations_of
from liquid_acoustics.fits.stored import fit_of
from liquid_acoustics.fits.uncertainty import uncertainty_of
from liquid_acoustics.physics.measurement import SPEED, resolve_modelled_quantity
from liquid_acoustics.physics.model import Model, span_text
from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.ranking import audited_deviation
from liquid_acoustics.schemas.info import QUANTITY_UNITS
from liquid_acoustics.storage.cells import row_ids_of

_RANGE_BASES = {
    "stated": "as stated",
    "data": "the span of the data",
    "assumed": "assumed; the source states none",
    "usable": "the part of the stated range that the audit accepts",
    "none_usable": "the audit accepts no part of the stated range",
    "uncertainty": "and beyond, wherever it is liquid and known within 2%",
}
_BORROWED = {
    "mixed": "Partly borrowed: the {}; its own data is weighed against other liquids.",
    "borrowed": "Borrowed: the {}, estimated from other liquids.",
}


@dataclass(frozen=True, repr=False)
class Explanation(Report):
    """One answer with its uncertainty, its evidence, the doubts about it, and what to cite."""

    liquid: str
    quantity: str
    state: str
    value: float
    unit: str
    model_id: str
    kind: str
    quality: str
    range: str
    extrapolated: bool
    uncertainty: str | None
    temperature_scale: str | None
    deviation_percent: float | None
    corrections: list[Record]
    flags: list[Record]
    alternatives: list[Record]
    notes: tuple[str, ...]
    references: dict[str, str]
    version: str
    fingerprint: str
    uncertainty_m_s: float | None = None
    """Half the 95% interval of a speed."""
    evidence: tuple[str, ...] = ()
    """What was measured, by whom, and what was borrowed."""
    row_ids: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What `speed_of_sound` would have warned of."""

    def value_text(self) -> str:
        """The value with as many digits as its uncertainty supports, and its unit."""
        if self.uncertainty_m_s is None:
            return f"{self.value:.3g} {self.unit}"
        return f"{with_uncertainty(self.value, self.uncertainty_m_s)} {self.unit}"

    def heading(self) -> str:
        marks = " [SUSPECT]" * (self.quality == "suspect") + " [EXTRAPOLATED]" * self.extrapolated
        return f"{self.quantity} of {self.liquid} at {self.state}: {self.value_text()}{marks}"

    def sections(self) -> Sections:
        scale = f", temperatures on {self.temperature_scale}" if self.temperature_scale else ""
        audit = "no outside reference applies"
        if self.deviation_percent is not None:
            audit = f"within {self.deviation_percent:g}% of CoolProp or TEOS-10 over its range"
        digits = ".3g" if self.uncertainty_m_s is None else f".{decimals(self.uncertainty_m_s)}f"
        return {
            "Model": f"{self.model_id} ({self.kind.replace('_', ' ')}, {self.quality}){scale}",
            "Range": self.range,
            "Uncertainty": self.uncertainty or "not stated",
            "Audit": audit,
            "Evidence": list(self.evidence),
            "Flags": list(map(flag_text, self.flags)),
            "Corrections": list(map(correction_text, self.corrections)),
            "Other models at this state": [
                f"{other['model_id']}: {other['value']:{digits}} {self.unit} ({other['quality']})"
                for other in self.alternatives
            ],
            "Notes": list(self.notes),
            "Cite": [
                f"liquid-acoustics {self.version}, fingerprint {self.fingerprint[:12]}",
                *self.references.values(),
            ],
        }


def explain(
    liquid: str,
    temperature_c: float,
    pressure_mpa: float | None = None,
    model: str | None = None,
    out_of_range: OutOfRange = "raise",
    *,
    salinity_g_kg: float | None = None,
    quantity: str = "speed_of_sound",
) -> Explanation:
    """Explain the speed of sound, or the `attenuation_over_f2`, at one state.

    The arguments are those of `speed_of_sound`. Doubts appear in the result, not as warnings.

    >>> la.explain("ethanol", temperature_c=25, pressure_mpa=50).model_id
    'wilson_bradley'
    """
    selector = find_selector(liquid, resolve_modelled_quantity(quantity), model)
    arguments = state_arguments(selector, temperature_c, pressure_mpa, salinity_g_kg)
    numbers, outcome, spreads = single_numbers("explain", arguments), Outcome(), []
    dataset = selector.dataset

    def read(used: Model, t: Floats, p: Floats, salinity: Floats, out: Floats | None) -> Floats:
        if selector.quantity == SPEED:
            spreads.append(np.asarray(uncertainty_of(dataset, used).at(t, p, salinity)).item())
        return read_value(used, t, p, salinity, out)

    arrays = {name: np.array(number) for name, number in numbers.items()}
    choice = "raise" if out_of_range == "nan" else out_of_range
    value = float(evaluate(selector, arrays, choice, outcome, read))
    salinity = numbers.get("salinity_g_kg", selector.default_salinity)
    state = (numbers["temperature_c"], numbers.get("pressure_mpa"), salinity)
    (used,), works = outcome.used, references_by_id(dataset)
    others = _alternatives(selector, state, used)
    return Explanation(
        liquid=selector.liquid_name,
        quantity=selector.quantity,
        state=state_text(selector, state),
        value=value,
        unit=QUANTITY_UNITS[selector.quantity],
        model_id=used.model_id,
        kind=used.kind,
        quality=used.quality,
        range=f"{used.range_text()} ({_RANGE_BASES[used.range_basis]})",
        extrapolated=bool(outcome.extrapolated),
        uncertainty=_uncertainty(dataset, used, spreads[0]) if spreads else None,
        temperature_scale=used.temperature_scale,
        deviation_percent=audited_deviation(dataset, used),
        corrections=lines_on(dataset, "corrections", used.cells),
        flags=lines_on(dataset, "flags", used.cells),
        alternatives=[
            {"model_id": other.model_id, "value": found, "quality": other.quality}
            for other, found in others.items()
        ],
        notes=_notes(dataset, used, list(others)),
        references={key: reference_text(works[key]) for key in works_behind_model(dataset, used)},
        version=dataset.version,
        fingerprint=dataset.folder.fingerprint,
        uncertainty_m_s=spreads[0] if spreads else None,
        evidence=tuple(evidence_lines(dataset, used)),
        row_ids=tuple(row_ids_of([used])),
        warnings=tuple(f"{type(w).__name__}: {w}" for w in warnings_of(selector, outcome)),
    )


def evidence_lines(dataset: Dataset, model: Model) -> list[str]:
    """What a recommended surface rests on: each paper's rows, and what was borrowed."""
    if model.kind != "surface" or not (found := fit_of(dataset, model.liquid_id)):
        return []
    lines, own = [], observations_of(dataset, model.liquid_id)
    for paper, is_slope in dict.fromkeys((o.paper, o.kind == "slope") for o in own):
        part = [o for o in own if (o.paper, o.kind == "slope") == (paper, is_slope)]
        rows = row_ids_of(part)
        t, p = np.concatenate([o.t for o in part]), np.concatenate([o.p for o in part])
        what = "the temperature slope" if is_slope else f"{span_text((t.min(), t.max()))} degC"
        what += ", also under pressure" if p.max() > 1 else ""
        terms = part[0].cells[0].column == "coefficient"
        listed = f"{rows[0]} to {rows[-1]}" if terms else ", ".join(rows)
        lines.append(
            f"Measured: {what}; {short_text(references_by_id(dataset)[paper])} ({listed})."
        )
    fit = found[0]
    lines += borrowed_lines(fit)
    measured = fit.temperature_basis == fit.pressure_basis == "measured"
    if measured and can_borrow(liquids_by_id(dataset)[model.liquid_id]):
        lines.append("Borrowed: only the curvature beyond these states, from other liquids.")
    return lines


def borrowed_lines(fit: Fit) -> list[str]:
    bases = {"temperature slope": fit.temperature_basis, "rise with pressure": fit.pressure_basis}
    return [
        text.format(" and the ".join(names))
        for basis, text in _BORROWED.items()
        if (names := [name for name in bases if bases[name] == basis])
    ]


def _uncertainty(dataset: Dataset, model: Model, spread: float) -> str:
    basis = uncertainty_of(dataset, model).basis
    text = f"{halves_up(spread):.{decimals(spread)}f} m/s at 95%, {basis}"
    if model.uncertainty_m_s is not None:
        return f"{text}; {model.uncertainty_m_s:g} m/s, as stated"
    if model.uncertainty_percent is not None:
        return f"{text}; {model.uncertainty_percent:g}%, as stated for the measurements"
    return text


def _notes(dataset: Dataset, model: Model, others: list[Model]) -> tuple[str, ...]:
    tables = [model.table_id, *(other.table_id for other in others)]
    notes = [caveat for table_id in tables for caveat in dataset.tables[table_id].caveats]
    for row in dataset.rows_of(model.table_id, model.liquid_id) if model.kind == "isotherm" else ():
        if row["row_id"] == model.cells[0].row_id and row["usable_basis"] == "rule":
            notes.append("No reference covers this curve; its usable range comes from a rule.")
    return tuple(dict.fromkeys(notes))


def _alternatives(selector: Selector, state: State, used: Model) -> dict[Model, float]:
    dataset, liquid_id, quantity = selector.dataset, selector.liquid_id, selector.quantity
    found: dict[Model, float] = {}
    for model in offered_models(dataset, liquid_id, quantity):
        best = selector_for(dataset, liquid_id, quantity, model.model_id).best(*state)
        if (
            best
            and best[0].model is model
            and all(model.curve is not other.curve for other in (used, *found))
        ):
            found[model] = float(model.curve.at(state[0], best[1], state[2]))
    return found
