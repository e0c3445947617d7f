"""Commands that give an answer. They start without pandas."""

import json
import math
import sys
from argparse import Namespace
from dataclasses import asdict

import numpy as np

import liquid_acoustics as la
from liquid_acoustics.answers.messages import coverage
from liquid_acoustics.answers.properties import at_frequency, find_selector
from liquid_acoustics.citing.formats import FORMATS
from liquid_acoustics.cli.terminal import wrapped
from liquid_acoustics.dataset.core import Record, open_dataset
from liquid_acoustics.dataset.names import liquids_by_id, resolve_liquid
from liquid_acoustics.dataset.report import Sections
from liquid_acoustics.errors import InputError, OutOfRangeError
from liquid_acoustics.explaining import profile
from liquid_acoustics.explaining.explanation import Explanation, explain
from liquid_acoustics.physics.measurement import ATTENUATION, SPEED


def speed_command(arguments: Namespace) -> int:
    answer = _explained(arguments, SPEED)
    return _print_answer(arguments, answer, answer.value_text(), {})


def attenuation_command(arguments: Namespace) -> int:
    answer, frequency, unit = (
        _explained(arguments, ATTENUATION),
        arguments.frequency_mhz,
        arguments.unit,
    )
    if frequency is None:
        return _print_answer(arguments, answer, answer.value_text(), {})
    value = float(at_frequency(np.array(answer.value), np.array(frequency), unit))
    more = {"frequency_mhz": frequency, "attenuation": value, "attenuation_unit": unit}
    return _print_answer(arguments, answer, f"{value:.3g} {unit} at {frequency:g} MHz", more)


def _explained(arguments: Namespace, quantity: str) -> Explanation:
    liquid, t = arguments.liquid, arguments.temperature_c
    if t is None or math.isnan(t):
        covered = coverage(find_selector(liquid, quantity, arguments.model).models) or ["nothing"]
        raise InputError("\n  ".join(["Give a temperature with -t. Covered:", *covered]))
    state = (liquid, t, arguments.pressure_mpa, arguments.model, arguments.out_of_range)
    try:
        return explain(
            *state, salinity_g_kg=vars(arguments).get("salinity_g_kg"), quantity=quantity
        )
    except OutOfRangeError as error:
        raise OutOfRangeError(_as_options(str(error))) from None


def _as_options(message: str) -> str:
    """Advice in the spelling of the command line."""
    message = message.replace('out_of_range="extrapolate"', "--out-of-range extrapolate")
    for name, option in (("temperature_c", "-t"), ("pressure_mpa", "-p"), ("salinity_g_kg", "-s")):
        message = message.replace(f"{name}=", f"{option} ").replace(name, option)
    return message.replace("la.explain()", "--explain").replace(
        "la.measurements()", "The liquid command"
    )


def _print_answer(arguments: Namespace, answer: Explanation, text: str, more: Record) -> int:
    for warning in answer.warnings:
        print(_as_options(warning), file=sys.stderr)
    if arguments.format == "json":
        print(json.dumps(asdict(answer) | more, indent=1))
    elif arguments.explain:
        print(f"{text}\n{answer}" if more else answer)
    else:
        status = answer.quality + ", extrapolated" * answer.extrapolated
        print(f"{text} ({answer.model_id}, {status})")
    return 0


def liquid_command(arguments: Namespace) -> int:
    dataset = open_dataset()
    liquid_id = resolve_liquid(dataset, arguments.liquid)
    t, p = profile.usual_state(dataset, liquid_id)
    if arguments.temperature_c is not None or arguments.pressure_mpa is not None:
        t, p = (
            t if arguments.temperature_c is None else arguments.temperature_c,
            arguments.pressure_mpa,
        )
    try:
        answer = explain(liquid_id, t, p, salinity_g_kg=arguments.salinity_g_kg)
        speed: Sections = {
            "At": answer.state,
            "Speed of sound": f"{answer.value_text()} (95%; {answer.model_id}, {answer.quality})",
            "Warnings": list(map(_as_options, answer.warnings)),
        }
    except OutOfRangeError as error:
        speed = {"Speed of sound": _as_options(str(error).partition("\nCovered")[0])}
    blocks = [
        {
            "Liquid": liquids_by_id(dataset)[liquid_id]["name"],
            **profile.identity(dataset, liquid_id),
        },
        speed | profile.other_properties(dataset, liquid_id, t, p),
        profile.evidence(dataset, liquid_id),
        {"Cite": FORMATS["text"](profile.works_of(dataset, liquid_id)).splitlines()},
    ]
    print("\n\n".join(filter(None, ("\n".join(wrapped(block)) for block in blocks))))
    return 0


def cite_command(arguments: Namespace) -> int:
    print(la.cite(arguments.tables, arguments.format))
    return 0
