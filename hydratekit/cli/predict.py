"""hydratelib predict

examples:
  hydratelib predict points.csv > results.csv
  hydratelib predict measured.xlsx --gas CO2 --column "Glycol=MEG (wt %)" --ignore TDS
  hydratelib predict analysis.csv --pressure "50 bar"
  hydratelib predict --gas "CH4=0.9;C3H8=0.1" --pressure "50 bar"
  hydratelib predict --gas CH4 --pressure "100 bar" --temperature "4 C" --inhibitor MEG --margin 3
  hydratelib predict --gas analysis.csv --pressure "100 bar" --water-in-gas "7 lb/MMscf"
"""

import sys
from argparse import ArgumentParser, Namespace

import numpy as np
import pandas as pd
from tqdm import tqdm

from hydratekit.questions.dose import inhibitor_name
from hydratekit.questions.doubts import doubted_statuses
from hydratekit.questions.predictions import are_equilibria, predict, predicted_columns, summary, unit_slip
from hydratekit.reader import STANDARDS, NoAnalysis, Table
from hydratelib.calls.models import get_model
from hydratelib.cli import tell
from hydratelib.core.constants import MPA
from hydratelib.core.errors import InputError, pressures, temperatures
from hydratelib.core.status import NOT_CONVERGED, Reason
from hydratelib.core.writing import significant, to_csv
from hydratelib.physics.model import Model

from .options import (
    add_feed_options,
    add_file_options,
    feed,
    margin,
    quantity,
    read_analysis,
    read_file,
    refuse,
    water_in_gas,
    with_doubts,
)

_CHUNK = 20_000  # rows between two reports of progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="CSV, text or Excel: points with T, p or both, or a gas analysis")
    add_feed_options(parser)
    parser.add_argument("--pressure", help='with its unit: "50 bar"')
    parser.add_argument("--temperature", help='with its unit: "4 C"')
    parser.add_argument("--inhibitor", help="with T and p: find the dose of MEG, methanol, ethanol or a salt")
    parser.add_argument("--margin", help="with --inhibitor: the kelvins by which to stay clear of hydrate")
    parser.add_argument("--water-in-gas", help='a dried gas, with no free water: "50 ppm", "40 mg/Sm3", "7 lb/MMscf"')
    add_file_options(parser)


def run(options: Namespace) -> int:
    model = get_model(options.model)
    if options.inhibitor:
        inhibitor_name(options.inhibitor, "--inhibitor")
    else:
        refuse(options, ("margin",), "is for a dose, which needs --inhibitor")
    if options.file and not (options.pressure or options.temperature):
        return _file(read_file(options), model, options)
    return _points(_state(options), model, options)


def _state(options: Namespace) -> pd.DataFrame:
    """The point that the options give: one row, or one for each sample of a gas analysis."""
    if not (options.gas or options.file) or not (options.pressure or options.temperature):
        raise InputError('give a FILE, or --gas with --pressure, --temperature or both: --gas CH4 --pressure "50 bar"')
    samples = {}
    if options.file:
        try:
            samples = read_analysis(options, options.file).samples
        except NoAnalysis:
            refuse(options, ("pressure", "temperature"), "is for one point or a gas analysis; a table brings its own")
        refuse(options, ("gas",), "would replace the gas of the file")
    T = temperatures(quantity(options, "--temperature", options.temperature, "T")) if options.temperature else np.nan
    p = pressures(quantity(options, "--pressure", options.pressure, "p")) if options.pressure else np.nan
    row = {name: text or "" for name, text in feed(options).items()}
    row |= {"T_K": significant(float(T), 10), "p_MPa": significant(float(p / MPA), 10)}
    rows = pd.DataFrame([row | {"gas": gas} for gas in samples.values()] or [row])
    if len(samples) > 1:
        rows.insert(0, "sample", list(samples))
    return rows


def _complete(values: pd.DataFrame, options: Namespace) -> pd.DataFrame:
    """With the water of a dried gas. Refuses a dose that cannot be found."""
    if options.inhibitor and "subcooling_K" not in predicted_columns(values):
        raise InputError("--inhibitor: a dose needs both a temperature and a pressure. Give both.")
    if "water_in_gas" in values:
        refuse(options, ("water_in_gas",), "is in the file already")
    elif options.water_in_gas:
        values = values.assign(water_in_gas=significant(water_in_gas(options.water_in_gas, options), 10))
    if "water_in_gas" in values:
        tell(f"The gas is taken as dried, with no free water: {STANDARDS}")
    return values


def _digits(result: pd.DataFrame) -> pd.DataFrame:
    result = result.round({name: 3 for name in result if str(name).endswith("_K")})
    for name in result.columns.intersection(["dose_mass_fraction", "dose_high_mass_fraction"]):
        result[name] = np.ceil(result[name] * 1e4) / 1e4  # a dose is never rounded down
    if "p_calc_MPa" in result:
        result["p_calc_MPa"] = result["p_calc_MPa"].map(lambda p: significant(p, 6))
    return result


def _points(values: pd.DataFrame, model: Model, options: Namespace) -> int:
    values = _complete(values, options)
    result = predict(values, model, options.inhibitor, margin(options))
    notes, result = result.attrs["notes"], _digits(result)
    if (invalid := Reason.INVALID.of(result["status"])).all():
        raise InputError(Reason.INVALID.why(result["status"].iloc[0]))
    result, given = with_doubts(result, options), values.loc[:, (values.notna() & (values != "")).all()]
    sys.stdout.write(to_csv(pd.concat([given, result], axis=1)))
    tell(*notes)
    for _, answer in pd.concat([values, result], axis=1).iterrows():
        label = f"{answer['sample']}: " if "sample" in answer else ""
        tell(*(label + line for line in _verdict(answer, options.inhibitor)))
    if options.inhibitor:
        tell(_dose_terms(options))
    return int(invalid.any() or (result["status"] == NOT_CONVERGED).any())


def _verdict(answer: pd.Series, inhibitor: str | None) -> list[str]:
    lines = []
    if np.isfinite(subcooling := answer.get("subcooling_K", np.nan)):
        verdict = "is stable" if answer["hydrate_stable"] == "yes" else "is not stable"
        inside = bool(answer["T_low_K"] <= answer["T_K"] <= answer["T_high_K"])
        close = " That is within the model's 95 % interval." if inside else ""
        lines.append(f"Hydrate {verdict}: the subcooling is {subcooling:.2f} K.{close}")
    if (best := answer.get("dose_mass_fraction", 0)) > 0:
        lines.append(f"{100 * best:.2f} mass % {inhibitor} in the water phase just prevents it, at the best estimate.")
    if (high := answer.get("dose_high_mass_fraction", 0)) > 0:
        lines.append(f"Design with {100 * high:.2f} mass % {inhibitor}, for the warm end of the 95 % interval.")
    statuses = (answer.get(name) for name in ("status", "dose_status", "dose_high_status"))
    return lines + [text for text in dict.fromkeys(statuses) if text and text != "ok"]


def _dose_terms(options: Namespace) -> str:
    terms = f"a margin of {margin(options):.3g} K" if margin(options) else "no margin (--margin adds one)"
    return f"The doses have {terms}, and leave out losses to the gas and the condensate, which inject adds."


def _file(table: Table, model: Model, options: Namespace) -> int:
    values, kelvins = _complete(table.values, options), margin(options)
    good = values.drop(index=list(table.problems))
    parts = []
    with tqdm(total=len(good), unit="row", delay=2, leave=False, mininterval=1) as progress:
        for first in range(0, len(good), _CHUNK):
            parts.append(predict(good.iloc[first : first + _CHUNK], model, options.inhibitor, kelvins))
            progress.update(len(parts[-1]))
    result = pd.concat(parts) if parts else pd.DataFrame()
    result = result.reindex(values.index, columns=predicted_columns(values, options.inhibitor))
    faults = pd.Series({row: Reason.INVALID.because(text) for row, text in table.problems.items()}, dtype=object)
    result["status"] = result["status"].astype(object).fillna(faults)
    refused = result["status"][good.index].loc[Reason.INVALID.of]
    failed = (result["status"] == NOT_CONVERGED).any()
    measured = good.dropna(subset=["T_K", "p_MPa"]).drop(index=refused.index, errors="ignore")
    subcooling = result["subcooling_K"][measured.index] if len(measured) else pd.Series()
    of_a_plant = bool(options.inhibitor) or table.of_a_plant
    if slip := len(measured) and not of_a_plant and unit_slip(measured, model):
        for name, statuses in doubted_statuses(result.loc[measured.index], [slip]).items():
            result.loc[measured.index, name] = statuses
    sys.stdout.write(to_csv(_beside(table, values, with_doubts(_digits(result), options))))

    tell(*dict.fromkeys(note for part in parts for note in part.attrs["notes"]))
    tell(*table.complaints(), *(f"{table.name}, row {row}: {text}" for row, text in refused.drop_duplicates().items()))
    if slip or (len(measured) and not of_a_plant and are_equilibria(measured["T_K"], subcooling)):
        tell(summary(subcooling), *([slip] if slip else []))
    elif subcooling.notna().any():
        worst = f"The largest subcooling is {subcooling.max():+.2f} K, in row {subcooling.idxmax()}."
        tell(f"Hydrate is stable in {(subcooling > 0).sum()} of {len(subcooling)} rows. {worst}")
    if options.inhibitor:
        tell(
            "dose_mass_fraction is the best estimate. Design with dose_high_mass_fraction, which is for the warm end "
            f"of the 95 % interval. {_dose_terms(options)}"
        )
    return int(bool(table.problems) or len(refused) > 0 or failed)


def _beside(table: Table, values: pd.DataFrame, result: pd.DataFrame) -> pd.DataFrame:
    """The file's own columns, then how they were read unless they say so already, then the results."""
    stated = values.loc[:, (values.notna() & (values != "")).any()].drop(columns="doubt", errors="ignore")
    cells = table.cells.copy()
    same = [name for name in cells.columns.intersection(stated.columns) if name in table.as_named]
    for name in same:
        cells[name] = cells[name].mask(cells[name] == "", stated[name])
    added = pd.concat([stated.drop(columns=same), result], axis=1)
    return pd.concat([cells.rename(columns={name: _free(name, cells) for name in added.columns}), added], axis=1)


def _free(name: str, frame: pd.DataFrame) -> str:
    """A column of the file that shares its name with a result is kept as name_input."""
    return _free(f"{name}_input", frame) if name in frame else name
