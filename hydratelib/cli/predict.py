"""hydratelib predict

examples:
  hydratelib predict points.csv > results.csv
  hydratelib predict measured.xlsx --gas CO2
  hydratelib predict --gas "CH4=0.9;C3H8=0.1" --pressure "50 bar"
  hydratelib predict --gas CH4 --pressure "100 bar" --temperature "4 C" --inhibitor MEG
"""

import sys
from argparse import ArgumentParser, Namespace

import numpy as np
import pandas as pd
from tqdm import tqdm

from hydratelib.core.constants import MPA
from hydratelib.core.errors import InputError, pressures, temperatures, unknown
from hydratelib.core.species import ORGANICS, SALTS, recognise
from hydratelib.core.writing import significant, to_csv
from hydratelib.physics.model import Model
from hydratelib.questions.models import get_model
from hydratelib.questions.predictions import FEED, predict, predicted_columns, summary, unit_slip
from hydratelib.reader import Table, read
from hydratelib.reader.composition import clean

from . import tell
from .options import add_feed_options, add_file_options, measure, reader_options, refuse

_CHUNK = 20_000  # rows between two reports of progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="CSV, text or Excel, with T, p or both")
    add_feed_options(parser)
    parser.add_argument("--pressure", help='with its unit: "50 bar"')
    parser.add_argument("--temperature", help='with its unit: "4 C"')
    parser.add_argument("--inhibitor", help="with T and p: find the dose of MEG, methanol, ethanol or a salt")
    add_file_options(parser)


def run(options: Namespace) -> int:
    model = get_model(options.model)
    if options.inhibitor and recognise(options.inhibitor) not in (*ORGANICS, *SALTS):
        raise unknown("--inhibitor", options.inhibitor, (*ORGANICS, *SALTS))
    if not options.file:
        return _point(options, model)
    refuse(options, ("pressure", "temperature"), "is for one point, and a file brings its own")
    return _file(read(options.file, **reader_options(options)), model, options.inhibitor)


def _digits(result: pd.DataFrame) -> pd.DataFrame:
    places = {name: 3 for name in result if str(name).endswith("_K")}
    result = result.round(places)
    if "dose_mass_fraction" in result:  # a dose is never rounded down
        result["dose_mass_fraction"] = np.ceil(result["dose_mass_fraction"] * 1e4) / 1e4
    if "p_calc_MPa" in result:
        result["p_calc_MPa"] = result["p_calc_MPa"].map(lambda p: significant(p, 6))
    return result


def _need_both(values: pd.DataFrame, inhibitor: str | None) -> None:
    if inhibitor and "subcooling_K" not in predicted_columns(values):
        raise InputError("--inhibitor: a dose needs both a temperature and a pressure. Give both.")


def _point(options: Namespace, model: Model) -> int:
    refuse(options, ("sheet", "encoding", "decimal"), "is for a file")
    if not options.gas or not (options.pressure or options.temperature):
        raise InputError('give a FILE, or --gas with --pressure, --temperature or both: --gas CH4 --pressure "50 bar"')
    row = {name: clean(text, name) if (text := getattr(options, name)) else "" for name in FEED}
    T = temperatures(measure("--temperature", options.temperature, "T")) if options.temperature else np.nan
    p = pressures(measure("--pressure", options.pressure, "p")) if options.pressure else np.nan
    values = pd.DataFrame([row | {"T_K": significant(float(T), 10), "p_MPa": significant(float(p / MPA), 10)}])
    _need_both(values, options.inhibitor)
    result = _digits(predict(values, model, options.inhibitor))
    answer = result.iloc[0]
    if answer["status"].startswith("invalid: "):
        raise InputError(answer["status"].removeprefix("invalid: "))
    given = values.loc[:, (values.notna() & (values != "")).all()]
    sys.stdout.write(to_csv(pd.concat([given, result], axis=1)))
    if np.isfinite(subcooling := answer.get("subcooling_K", np.nan)):
        verdict = "is stable" if answer["hydrate_stable"] == "yes" else "is not stable"
        close = " That is within the model's 95 % interval." if answer["T_low_K"] <= T <= answer["T_high_K"] else ""
        tell(f"Hydrate {verdict}: the subcooling is {subcooling:.2f} K.{close}")
    if answer.get("dose_mass_fraction", 0) > 0:
        tell(
            f"{100 * answer['dose_mass_fraction']:.2f} mass % {options.inhibitor} in the water phase just prevents it."
        )
    tell(*(text for text in (answer["status"], answer.get("dose_status", "ok")) if text != "ok"))
    return 0


def _file(table: Table, model: Model, inhibitor: str | None) -> int:
    tell(*table.notes)
    good = table.values.drop(index=list(table.problems))
    _need_both(table.values, inhibitor)
    parts = []
    with tqdm(total=len(good), unit="row", delay=2, leave=False, mininterval=1) as progress:
        for first in range(0, len(good), _CHUNK):
            parts.append(predict(good.iloc[first : first + _CHUNK], model, inhibitor))
            progress.update(len(parts[-1]))
    result = (pd.concat(parts) if parts else pd.DataFrame()).reindex(
        table.cells.index, columns=predicted_columns(table.values, inhibitor)
    )
    faults = pd.Series({row: f"invalid: {text}" for row, text in table.problems.items()}, dtype=object)
    result["status"] = result["status"].astype(object).fillna(faults)

    # The file's own columns, then how they were read unless they say so already, then the results.
    stated = table.values.loc[:, (table.values.notna() & (table.values != "")).any()]
    added = pd.concat([stated.drop(columns=table.cells.columns, errors="ignore"), _digits(result)], axis=1)
    cells = table.cells.copy()
    for name in cells.columns.intersection(stated.columns):
        cells[name] = cells[name].mask(cells[name] == "", stated[name])
    cells = cells.rename(columns={name: _free(name, cells) for name in added.columns})
    sys.stdout.write(to_csv(pd.concat([cells, added], axis=1)))

    refused = result["status"][good.index].loc[lambda status: status.str.startswith("invalid")]
    tell(*table.complaints(), *(f"{table.name}, row {row}: {text}" for row, text in refused.drop_duplicates().items()))
    if len(measured := good.dropna(subset=["T_K", "p_MPa"]).drop(index=refused.index, errors="ignore")):
        tell(summary(result["subcooling_K"][measured.index]), *filter(None, [unit_slip(measured, model)]))
    return int(bool(table.problems) or len(refused) > 0)


def _free(name: str, frame: pd.DataFrame) -> str:
    """A column of the file that shares its name with a result is kept as name_input."""
    return _free(f"{name}_input", frame) if name in frame else name
