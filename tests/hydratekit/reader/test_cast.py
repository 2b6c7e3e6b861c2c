"""Every cast here is the same made-up water, in the forms that people have."""

import gsw
import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.reader.cast import read_cast

DBAR = np.arange(0.0, 2001, 25)
Z = -gsw.z_from_p(DBAR, 45)
C = 2.5 + 14 * np.exp(-Z / 300)
S = 34.9 + 0.8 * np.exp(-Z / 200)
SA = gsw.SR_from_SP(S)
THETA = gsw.pt0_from_t(SA, C, DBAR)
BAD = -9.99e-29


def table(columns, **options):
    return pd.DataFrame(columns).round(5).to_csv(index=False, **options)


def cnv(columns):
    names = "".join(f"# name {i} = {name}\n" for i, name in enumerate(columns))
    rows = zip(
        *(np.broadcast_to(values, np.shape(next(iter(columns.values())))) for values in columns.values()), strict=True
    )
    body = "".join("".join(f"{v:11.3e}" if v == BAD else f"{v:11.4f}" for v in row) + "\n" for row in rows)
    head = "* Sea-Bird SBE 9 Data File:\n* NMEA Latitude = 45 00.00 S\n** Depth (m), Temperature (C): see the log\n"
    return f"{head}{names}# bad_flag = -9.990e-29\n# file_type = ascii\n*END*\n{body}".replace("\n", "\r\n")


def ends(cast):
    zone = hl.stability_zone("CH4", **cast.arguments(), gradient=0.04)
    return zone.top, zone.base


def spoilt(values, mark):
    return np.where(np.isin(np.arange(len(values)), [17, 40]), mark, values)


@pytest.fixture(scope="module")
def expected():
    zone = hl.stability_zone("CH4", depth=Z, T=C + 273.15, aqueous={"seawater": SA / 1e3}, gradient=0.04)
    return zone.top, zone.base


PLAIN = {"Depth (m)": Z, "Temperature (°C)": C, "Salinity (psu)": S}
FORMS = {
    "plain": table(PLAIN),
    "names with underscores": table({"depth_m": Z, "temp_C": C, "salinity_psu": S}),
    "dbar is sea pressure": table({"Pressure [db]": DBAR, "T (K)": C + 273.15, "Salinity": S}, sep="\t"),
    "decimal commas": table(PLAIN, sep=";", decimal=","),
    "feet and Fahrenheit": table({"Depth (ft)": Z / 0.3048, "Temp (°F)": 1.8 * C + 32, "Sal (g/kg)": SA}),
    "heights": table({"z (m)": -Z, "In situ temperature (ITS-90, deg C)": C, "Practical salinity (PSS-78)": S}),
    "potential": table({"p (dbar)": DBAR, "Potential temperature (°C)": THETA, "S (psu)": S}),
    "conservative": table({"p (dbar)": DBAR, "CT (°C)": gsw.CT_from_t(SA, C, DBAR), "Absolute Salinity (g/kg)": SA}),
    "conductivity": table({"p (dbar)": DBAR, "T (°C)": C, "Conductivity (mS/cm)": gsw.C_from_SP(S, C, DBAR)}),
    "fathoms and per cent": table({"Depth (fathoms)": Z / 1.8288, "T mean (°C)": C, "Salinity (wt %)": SA / 10}),
    "the depth of the water": table({"Water depth (m)": Z[-1], "Sample depth (m)": Z, "T (°C)": C, "S (psu)": S}),
    "an atlas": table({"depth": Z, "t_an": C, "s_an": S}),
    "a reanalysis": table({"depth": Z, "thetao": THETA, "so": S}),
    "Russian": table({"Глубина, м": Z, "Температура, °C": C, "Солёность": S}),
    "no units": table({"depth": Z, "temperature": C, "salinity": S}),
    "Argo": table({"PRES": DBAR, "TEMP": spoilt(C, 9), "TEMP_QC": spoilt(0 * C + 1, 4), "PSAL": S}),
    "Sea-Bird's long names": table({"Pressure, Strain Gauge [db]": DBAR, "Temperature [ITS-90, deg C]": C}),
    "total and sea pressure": table({"Pressure (dbar)": DBAR + 10.13, "Sea pressure (dbar)": DBAR, "T (°C)": C}),
    "1 marks a bad row": table(PLAIN | {"Temperature (°C)": spoilt(C, 7), "flag": spoilt(0 * C, 1)}),
    "spikes": table(PLAIN | {"Temperature (°C)": spoilt(C, 25), "Salinity (psu)": np.r_[S[:-1], 3]}),
    "a leap in depth": table(PLAIN | {"Depth (m)": spoilt(Z, 6000)}),
    "a failing thermometer": cnv({"prDM: p": DBAR, "t090C: T": C + 2 * (abs(DBAR - 900) < 80), "t190C: T, 2": C}),
    "PANGAEA": table({"Depth water [m]": Z, "Press [dbar]": DBAR, "Tpot [°C]": THETA, "Temp [°C]": C, "Sal": S}),
    "other columns": table(PLAIN | {"O2 (µmol/kg)": 200, "Bottom depth (m)": 2000, "Station": 7, "Temp std": 0.1}),
    "fill values": table(PLAIN | {"Temperature (°C)": spoilt(C, -999), "Salinity (psu)": spoilt(S[::-1], 99.99)[::-1]}),
    "fill depths": table(PLAIN | {"Depth (m)": spoilt(Z, 9999)}),
    "Sea-Bird's mark in a table": table(PLAIN | {"Temperature (°C)": spoilt(C, 77)}).replace("77.0,", "-9.990e-29,"),
    "WOCE": "CTD,2020\nCTDPRS,CTDTMP,CTDTMP_FLAG_W,CTDSAL\nDBAR,ITS-90,,PSS-78\n"
    + table({"p": DBAR, "T": spoilt(C, 25), "flag": spoilt(0 * C + 2, 4), "S": S}, header=False)
    + "END_DATA\n",
    "shuffled": pd.DataFrame(PLAIN).sample(frac=1, random_state=0).round(5).to_csv(index=False),
    "down and up": table({"p (dbar)": np.r_[-0.3, DBAR, DBAR[-2::-1] + 3], "T (°C)": np.r_[25, C, C[-2::-1] + 1]}),
    "cnv": cnv(
        {
            "scan: Scan Count": np.arange(len(Z)),
            "potemp090C: Potential Temperature [ITS-90, deg C]": THETA,
            "prDM: Pressure, Digiquartz [db]": DBAR,
            "ptempC: Pressure Temperature [deg C]": 20.0,
            "t090C: Temperature [ITS-90, deg C]": spoilt(C, BAD),
            "t190C: Temperature, 2 [ITS-90, deg C]": C + 0.1,
            "sigma-é00: Density [sigma-theta, kg/m^3]": 27.0,
            "sal00: Salinity, Practical [PSU]": S,
            "flag:  0.000e+00": 0.0,
        }
    ),
    "cnv with flagged scans": cnv(
        {"depSM: Depth [salt water, m]": Z, "t068C: Temperature": spoilt(C * 1.00024, 20), "flag: ": spoilt(0 * Z, BAD)}
    ),
    "cnv with potential temperature only": cnv({"prdM: Pressure": DBAR, "potemp090C: Potential Temperature": THETA}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_zone(form, write, expected):
    cast = read_cast(write(FORMS[form], "cast.txt", "latin-1" if form.startswith("cnv") else "utf-8"))
    assert ends(cast) == pytest.approx(expected, abs=2.5)
    assert cast.T[cast.T.argmin()] == pytest.approx(C[-1] + 273.15, abs=0.002)


def test_the_notes_account_for_columns_and_rows(write):
    cast = read_cast(write(FORMS["cnv"], "a.cnv", "latin-1"))
    assert "'prDM' as sea pressure; 't090C' as temperature" in cast.notes[0]
    assert "Passed over: 'scan', 'potemp090C', 'ptempC', 't190C'" in cast.notes[0]
    assert "rows 33, 56" in " ".join(cast.notes) and cast.latitude == -45


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (FORMS["no units"], "'depth' has no unit, and is taken in m"),
        (FORMS["spikes"], "a spike in temperature: rows 19, 42"),
        (table(PLAIN | {"Bot. Depth [m]": 3000}), "puts the seabed at 3000 m"),
        (table(PLAIN | {"Temperature (°C)": np.where(Z > 1000, -999, C)}), "bad ones go on to"),
        (table(PLAIN | {"Salinity (psu)": S / 10}), "not that of a sea"),
        (table(PLAIN) + table(PLAIN), "a second cast seems to begin in row 84"),
        (table(PLAIN | {"Temperature (°C)": 1.8 * C + 32}), "above 31 °C"),
    ],
    ids=range(7),
)
def test_what_may_be_wrong_is_said(text, note, write):
    assert note in " ".join(read_cast(write(text)).notes)


@pytest.mark.parametrize("step", [0.5, 5, 50])
def test_noise_and_a_true_warm_layer_are_no_spikes(step, write):
    z = np.arange(0, 1200, step)
    t = (
        3
        + 14 * np.exp(-z / 300)
        + 8 * np.exp(-(((z - 850) / 60) ** 2))
        + np.random.default_rng(0).normal(0, 0.1, len(z))
    )
    assert len(read_cast(write(table({"Depth (m)": z, "T (°C)": t}))).T) == len(z)


@pytest.mark.parametrize(
    ("text", "message", "remedy"),
    [
        (table({"Depth": Z, "T (°F)": 1.8 * C + 32}), "'Depth' has no unit", {"column": "Depth=depth (m)"}),
        (table({"Depth (m)": Z, "Temp": 1.8 * C + 32}), "'Temp' has no unit", {"column": "Temp=temperature (°F)"}),
        (table({"Pressure": DBAR, "T (°C)": C}), "'Pressure' has no unit", {"column": "Pressure=pressure (dbar)"}),
        (table({"Dybde": Z, "T (°C)": C}), "no column of depth", {"column": "Dybde=depth (m)"}),
        (table(PLAIN | {"Lat": 45 + (Z > 900)}), "several stations", {"ignore": "Lat"}),
        (table({"Depth (m)": np.r_[Z, Z], "T (°C)": np.r_[C, C + 3]}), "differ by 3.0 K", None),
        (table({"Depth (m)": Z, "T (°C)": C, "Salinity (%)": S / 10}), "has no unit", {"ignore": "Salinity (%)"}),
        (table({"Depth (m)": Z, "T (°C)": C, "Salt": S}), "could change", {"column": "Salt=salinity (psu)"}),
        (table(PLAIN | {"Pressure (bar)": DBAR}), "disagree", {"ignore": "Pressure (bar)"}),
        (table(PLAIN | {"Station": Z > 900}), "2 casts", {"ignore": "Station"}),
        (table({"Depth (m)": Z, "T (K)": C}), "Check its unit", {"column": "T (K)=T (°C)"}),
        (table(PLAIN).replace("16.5", "warm"), "row 2, column 'Temp", None),
        ("Depth (m),T (°C)\n", "no rows", None),
        ("a,b\n1,2\n", "no headings of a cast", None),
        (FORMS["cnv"][:-30], "fewer cells than headings", None),
        (FORMS["cnv"].replace("= ascii", "= binary"), "binary", None),
    ],
    ids=range(16),
)
def test_doubt_stops_the_run_and_the_remedy_works(text, message, remedy, write, expected):
    with pytest.raises(hl.InputError, match=message):
        read_cast(write(text))
    if remedy:
        assert ends(read_cast(write(text), **remedy)) == pytest.approx(expected, abs=2.5)


@pytest.mark.parametrize("form", ["plain", "WOCE", "cnv"])
def test_a_damaged_file_is_read_or_refused(form, write):
    rng, outcomes = np.random.default_rng(3), set()
    for _ in range(30):
        data = bytearray(FORMS[form].encode()[:2500].rpartition(b"\n")[0])
        for place in rng.integers(len(data), size=2):
            data[place] = rng.choice(list(b'0 ,.-e#"\n\x00x'))
        try:
            outcomes.add(bool(np.isfinite(read_cast(write(bytes(data))).T).all()))
        except hl.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("title", ["Lake Baikal", "Salinity: 20", "# brackish, 7 psu", "Depths in feet"])
def test_a_title_that_contradicts_what_would_be_assumed_is_heeded(tmp_path, title):
    (path := tmp_path / "cast.csv").write_text(f"{title}\n" + table({"Depth": Z, "Temperature": C}), encoding="utf-8")
    if "feet" in title:
        with pytest.raises(hl.InputError, match="no unit"):
            read_cast(path)
    else:
        assert "--aqueous" in read_cast(path).doubts[-1]
        assert "--aqueous" not in " ".join(read_cast(path, needs_water=False).doubts)
    cleared = read_cast(path, ignore="row 1", column="Depth=depth (m)")
    assert "Passed over: row 1" in cleared.notes[0] and not cleared.doubts


@pytest.mark.parametrize(
    "text",
    [
        cnv({"pr: pressure [db]": DBAR, "t068: temperature, IPTS-68 [deg C]": C, "sal00: salinity [PSU]": S}),
        table({"Depth (m)": Z, "Temperature (C) ± 0.01": C, "Salinity": S}),
        "Depth (m) - Temperature (°C) - Sound Velocity (m/s)\n" + table({0: Z, 1: C, 2: 1490}, sep="\t", header=False),
    ],
    ids=["old Sea-Bird", "uncertainty", "XBT"],
)
def test_older_headers(tmp_path, expected, text):
    (path := tmp_path / "cast.txt").write_text(text, encoding="utf-8")
    assert ends(read_cast(path)) == pytest.approx(expected, abs=3)
