"""Each kind of form that users' tables have: what it means, or the words of its refusal."""

import re

import pytest

import hydratelib as hl
from hydratekit.reader import read
from hydratelib.composition.names import parse_composition

pytestmark = pytest.mark.filterwarnings("ignore:points.csv")


def column(write, text, name, **options):
    return hl.read_table(write(text), **options)[name].tolist()


def objection(path, **options):
    """The refusal; or else the faults and the doubts of the rows."""
    try:
        table = read(path, **options)
    except hl.InputError as error:
        return str(error)
    return " ".join([*table.complaints(), *table.values.get("doubt", ())])


def amounts(write, text, argument, **options):
    return [parse_composition(cell, argument) for cell in column(write, text, argument, **options)]


@pytest.mark.parametrize(
    ("heading", "cell", "MPa"),
    [
        ("Line pressure (bar)", "80", 8), ("Wellhead Pressure [psia]", "1000", 6.894757),
        ("WHP (barg)", "50", 5.101325), ("PT-101 (bara)", "50", 5), ("Pressure, kPa", "5000", 5),
        ("Pressure in bar", "50", 5), ("p/10⁵ Pa", "50", 5), ("Druck (barü)", "50", 5.101325),
        ("pressure_bar", "50", 5), ("PressureBar", "50", 5), ("P1 (bar)", "50", 5), ("Druck (bar)", "50", 5),
        ("Давление, МПа", "5", 5), ("P (kgf/cm²)", "60", 5.88399), ("P (kg/cm2 g)", "60", 5.985315),
        ("p (kgf cm-2)", "60", 5.88399), ("p (ata)", "60", 5.88399), ("P, кгс/см2", "60", 5.88399),
        ("p (hPa)", "50000", 5), ("p / kbar", "1", 100), ("p (N/mm2)", "5", 5), ("p (MN m-2)", "5", 5),
        ("p (lbf/in2 abs)", "1000", 6.894757), ("p (dbar)", "500", 5.101325), ("Gauge pressure (bar)", "50", 5.101325),
        ("Pressure (gauge) (kPa)", "5000", 5.101325), ("P bar(g)", "50", 5.101325),
        ("Absolute pressure (psi)", "1000", 6.894757), ("P (exp) / MPa", "5", 5), ("Pressure (inlet) (bar)", "50", 5),
        ("P (bar rel)", "50", 5.101325), ("p ± 0.02 (MPa)", "5", 5), ("p (MPa) ± 0.02", "5", 5),
        ("P_diss (MPa)", "5", 5), ("Hydrate formation pressure (MPa)", "5", 5), ("Test pressure (bar)", "50", 5),
        ("Gas pressure (bar)", "50", 5), ("p (MPa)", "5.40 ± 0.02", 5.4), ("p (MPa)", "5.40+/-0.02", 5.4),
        ("p (MPa)", "11.8612(3)", 11.8612), ("p (MPa)", "5.40 (±0.02)", 5.4), ("p (MPa)", "5,40 ± 0,02", 5.4),
        ("p", "(5.40 ± 0.02) MPa", 5.4), ("p (MPa)", "5.4 ± 2%", 5.4), ("p (kPa)", "5.4×10³", 5.4),
        ("p (kPa)", "5.4 x 10^3", 5.4), ("p (Pa)", "5.4D+06", 5.4), ("p (kPa)", "5.40(2)e3", 5.4),
        ("p (kPa)", "(5.4 ± 0.1)×10^3", 5.4), ("p (MPa)", "5.4*", 5.4), ("p (MPa)", "'5.4", 5.4),
        ("p (kPa)", "5\u202f400", 5.4), ("p (kPa)", "5'400", 5.4), ("p (Pa)", "5.400.000", 5.4),
        ("p (bar)", "54 bara", 5.4), ("p (Pa)", "5,400E+06", 5.4), ("p (Pa)", "5.400E+06", 5.4),
        ("p (MPa)", "5.400", 5.4), ("PT [bara] (Pressure)", "50", 5), ("p (at)", "60", 5.88399),
        ("P, kgf/cm^2 (abs)", "60", 5.88399), ("P (kg/sq.cm)", "60", 5.88399), ("p (atü)", "60", 5.985315),
        ("P_d (bar)", "50", 5), ("P_g_Pa", "5000000", 5.101325), ("p (bar)", "54,250", 5.425),
        ("P_h (MPa)", "5", 5), ("p (MPa)", "5,400", 5.4),
    ],
)  # fmt: skip
def test_pressures(write, heading, cell, MPa):
    assert column(write, f"run;{heading}\nA;{cell}", "p_MPa", gas="CH4") == pytest.approx([MPa])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Seabed temperature (°C)", "4"), ("TempC", "4"), ("Temp. [deg F]", "39.2"), ("T (°R)", "498.87"),
        ("T (℃)", "4"), ("Temperatur in °C", "4,0"), ("Température (°C)", "4"), ("T (Â°C)", "4"), ("t, °С", "4"),
        ("T/K", "277.15(5)"), ("TEMPERATURE (DEG C)", "4"), ("TT-204 (degC)", "4"), ("T1 (C)", "4"),
        ("Cell T (K)", "277.15"),
    ],
)  # fmt: skip
def test_temperatures(write, heading, cell):
    assert column(write, f"{heading}\tp (bar)\n{cell}\t50", "T_K", gas="CH4") == pytest.approx([277.15])


@pytest.mark.parametrize(
    "other",
    [
        "t (s)", "t", "Time (min)", "t/h", "Depth (m)", "Pressure drop (bar)", "dP (bar)", "Δp (bar)", "u(p) (bar)",
        "u_T_K", "p_calc (MPa)", "Subcooling (K)", "Ambient temperature (C)", "Inlet pressure (bar)",
        "Valve opening (%)", "Water cut (vol %)", "Density (kg/m3)", "Flow (Sm3/h)", "Gas flow (MMscfd)",
        "Porosity (%)", "AAD (%)", "pH", "No.", "Viscosity (cP)", "Cp (J/kg/K)", "Angle (deg)", "CH4 uptake (mol)",
        "H2 storage (wt %)", "u(x_THF)", "x", "Total", "Length (mm)", "Stirring (rpm)", "Volume (mL)", "Mass (g)",
        "P (kW)", "Gas gravity", "1000/T (1/K)", "ln p", "Year", "Water (g)", "Water depth (m)", "Z",
        "Hydrate saturation (%)", "Diameter (in)", "Run 1", "Enthalpy (kJ/mol)", "weight", "Gas volume (L)",
        "MW (g/mol)", "Z factor", "Water rate (bbl/d)", "Unit", "n", "R2", "Cell volume (cm3)",
        "Angle (DEG)", "95% CI", "CO2 capture (%)", "Pc", "Activity coefficient", "Choke (%)", "BS&W (%)",
        "Tank level %", "Liquid fraction", "Amount (mol)", "Water content (%)", "%", "DO (mg/L)",
    ],
)  # fmt: skip
def test_a_column_that_cannot_matter_passes_through(write, other):
    table = read(write(f"{other},T (C),p (bar)\n7,4,50\n8,5,60"), gas="CH4")
    assert not table.problems and table.values.iloc[0].tolist() == [277.15, 5, "CH4=1", "", ""]
    assert table.account.endswith(f"Passed over: {other!r}.")


@pytest.mark.parametrize(
    "other",
    [
        "TDS (mg/L)", "TDS", "Glycol (wt%)", "Glycol", "Salt (%)", "Inhibitor (wt %)", "Inhibitor", "Concentration",
        "wt%", "Additive (wt%)", "Cl (mg/L)", "NaBr (mol/kg)", "Lean MEG (wt%)",
        "MEG rate (L/h)", "MEG (lb/bbl)", "MEG (g)", "NaCl (mol)", "NaCl (mol/kg solution)", "CaCl2·2H2O (wt%)",
        "Salinity (0-40)", "Calculated TDS (mg/L)", "InhConc", "TDSppm", "MEG level (%)", "MEGRate",
        "NaCl (m mol/L)", "TEG (%)", "DEG", "Cyclopentane (vol %)", "MCH (wt %)",
        "Brine density (kg/m3)", "Water activity", "SF6", "H2S (mg/L)", "H2S (ppt)", "Inlet CO2 (mol %)",
        "Water (wt %)", "MeOH (m%)", "Molality", "Dose (wt %)", "Sal (wt%) NaBr", "THI (vol%)",
        "CO2/CH4", "T at 20 % MEG (C)", "MEG:water ratio", "Sucrose (% w/w)", "Chlorides", "glycerol mass fraction",
        "Promoter (wt%)", "MeOH injected (kg/h)", "Ethylene glycol (mass ratio)",
        "Metanol (%)", "Frostschutz (%)", "PVP wt%", "Acid gas (%)", "Минерализация (г/л)", "NaCI", "Antifreeze", "Cl-",
        "w",
    ],
)  # fmt: skip
def test_a_column_that_could_matter_stops_the_run_until_it_is_ignored(write, other):
    path = write(f"p (bar),{other}\n50,20\n60,30")
    with pytest.raises(hl.InputError) as refusal:
        hl.read_table(path, gas="CH4")
    assert other in str(refusal.value) and "--ignore" in str(refusal.value)
    assert hl.read_table(path, gas="CH4", ignore=other).aqueous.tolist() == ["", ""]
    assert hl.read_table(path, gas="CH4", column={other: "MEG (wt %)"}).aqueous.tolist() == ["MEG=0.2", "MEG=0.3"]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("MEG (wt.%)", "30", {"MEG": 0.3}), ("MEG % w/w", "30", {"MEG": 0.3}), ("wt% MEG", "30", {"MEG": 0.3}),
        ("MEG, % (m/m)", "30", {"MEG": 0.3}), ("100 w(MEG)", "30", {"MEG": 0.3}), ("meg_wtpct", "30", {"MEG": 0.3}),
        ("MEG concentration in water (mass %)", "30", {"MEG": 0.3}), ("MEG (Gew.-%)", "30", {"MEG": 0.3}),
        ("Mass fraction of ethylene glycol (-)", "0.3", {"MEG": 0.3}), ("MEG", "30 wt%", {"MEG": 0.3}),
        ("MEG (wt %)", "30.0 ± 0.1", {"MEG": 0.3}), ("MEG (wt %)", "n.d.", {}), ("MEG (wt %)", "<0.1", {}),
        ("MEG (mass fraction)", "30%", {"MEG": 0.3}), ("MEG (g/kg)", "300", {"MEG": 0.3}),
        # By volume: 30 mL of glycol at 1.1135 g/mL and 70 mL of water at 0.9982; methanol has 0.7914.
        ("MEG (vol %)", "30", {"MEG": 0.3234}), ("MEG (% v/v)", "30", {"MEG": 0.3234}),
        ("MEG (wt %)", "30 vol%", {"MEG": 0.3234}), ("MEG (volume fraction)", "0.3", {"MEG": 0.3234}),
        ("MeOH vol%", "20", {"methanol": 0.1654}), ("THF (mol %)", "5.56", {"THF": 0.1907}),
        ("x_THF", "0.0556", {"THF": 0.1907}), ("100x(THF)", "5.56", {"THF": 0.1907}),
        ("NaCl (ppm)", "35000", {"NaCl": 0.035}), ("NaCl (mg/kg)", "35 000", {"NaCl": 0.035}),
        ("NaCl (ppt)", "35", {"NaCl": 0.035}), ("NaCl (‰)", "35", {"NaCl": 0.035}),
        ("NaCl (mol/kg)", "1", {"NaCl": 0.05522}), ("NaCl molality", "1", {"NaCl": 0.05522}),
        ("NaCl (m)", "1", {"NaCl": 0.05522}), ("m(NaCl) / mol·kg⁻¹", "1", {"NaCl": 0.05522}),
        ("NaCl (mol/kg H2O)", "1", {"NaCl": 0.05522}), ("NaCl (g/100 g water)", "25", {"NaCl": 0.2}),
        # A brine of 10 % has 1.0707 g/mL, so 107.07 g/L or 1.832 mol/L.
        ("NaCl (g/L)", "107.07", {"NaCl": 0.1}), ("NaCl (mg/L)", "107070", {"NaCl": 0.1}),
        ("NaCl (kg/m³)", "107.07", {"NaCl": 0.1}), ("NaCl (M)", "1.832", {"NaCl": 0.1}),
        ("c(NaCl) / mol dm-3", "1.832", {"NaCl": 0.1}), ("NaCl (mM)", "1832", {"NaCl": 0.1}),
        ("NaCl (% w/v)", "10.707", {"NaCl": 0.1}), ("NaCl_g_per_L", "107.07", {"NaCl": 0.1}),
        ("NaCl (molar)", "1.832", {"NaCl": 0.1}), ("Salinity (psu)", "35", {"seawater": 0.035}),
        ("S (‰)", "35", {"seawater": 0.035}), ("10^2 w(NaCl)", "3", {"NaCl": 0.03}),
        ("CNaCl (wt%)", "3", {"NaCl": 0.03}), ("NaClppm", "35000", {"NaCl": 0.035}), ("EGwt%", "30", {"MEG": 0.3}),
        ("MeOHVolPct", "20", {"methanol": 0.1654}), ("Salinity (0/00)", "35", {"seawater": 0.035}),
        ("Salinity (p.s.u.)", "35", {"seawater": 0.035}), ("Salinity", "35", {"seawater": 0.035}),
        ("Pore water salinity (psu)", "35", {"seawater": 0.035}), ("MEG (wt% ± SD)", "30 ± 1", {"MEG": 0.3}),
        ("Glycol (MEG) dose (weight per cent)", "30", {"MEG": 0.3}), ("MEG (mL/100 mL)", "30", {"MEG": 0.3234}),
        ("Dissolved NaCl (grams per litre at 20 °C)", "107.07", {"NaCl": 0.1}),
        ("Water", "seawater", {"seawater": 0.035}),
        ("Solution", "30 wt% MEG + 70 wt% water", {"MEG": 0.3}), ("Salinity (g/kg)", "35", {"seawater": 0.035}),
        ("S (PSU)", "35", {"seawater": 0.035}), ("Practical salinity", "35", {"seawater": 0.035}),
        ("Water salinity (ppm)", "35000", {"seawater": 0.035}), ("Salinity (wt% NaCl eq.)", "3.5", {"NaCl": 0.035}),
        ("Inhibitor", "30 vol% MEG", {"MEG": 0.3234}), ("Inhibitor", "MEG (30 wt%)", {"MEG": 0.3}),
        ("Inhibitor", "MeOH 20%", {"methanol": 0.2}),
        ("Solution", "3.5 wt% NaCl + 20 wt% MEG", {"NaCl": 0.035, "MEG": 0.2}),
        ("Brine", "1 m NaCl", {"NaCl": 0.05522}), ("Aqueous (wt %)", "NaCl=3.5", {"NaCl": 0.035}),
        ("Aqueous (vol %)", "MEG=30", {"MEG": 0.3234}), ("Solution", "deionized water", {}),
        ("Aqueous phase", "sea water", {"seawater": 0.035}), ("Inhibitor", "5.56 mol% THF", {"THF": 0.1907}),
        ("Inhibitor|Concentration (wt%)", "MeOH|20", {"methanol": 0.2}),
        ("Dose (vol %)|Chemical", "30|MEG", {"MEG": 0.3234}),
        ("Inhibitor type|Inhibitor (wt %)", "MEG|30", {"MEG": 0.3}),
        ("Additive|Amount|Unit", "MEG|30|vol%", {"MEG": 0.3234}),
        ("Salt|Salt (wt%)|Inhibitor|Inhibitor (wt%)", "NaCl|3|MEG|20", {"NaCl": 0.03, "MEG": 0.2}),
        ("Inhibitor 1|wt%|Inhibitor 2|wt%", "NaCl|3|MEG|20", {"NaCl": 0.03, "MEG": 0.2}),
        ("Solute|w", "KCl|0.05", {"KCl": 0.05}), ("Inhibitor|Conc. (wt%)", "none|0", {}),
        ("Inhibitor|MEG (wt%)", "MEG|30", {"MEG": 0.3}), ("Inhibitor|MEG (wt%)", "yes|30", {"MEG": 0.3}),
        ("Brine|NaCl (wt%)", "Formation A|5", {"NaCl": 0.05}),
        ("Water (wt%)|MEG (wt%)|Total", "70|30|100", {"MEG": 0.3}),
        ("w_THF|x_THF|y_THF", "0.1907|0.0556|0.6", {"THF": 0.1907}), ("MEG|Units", "30|wt%", {"MEG": 0.3}),
        ("NaCl (mol/kg)|MEG (wt %)", "1|30", {"NaCl": 0.7 * 0.05522, "MEG": 0.3}),
        ("TEG (wt%)|MEG (wt%)", "0|30", {"MEG": 0.3}),
    ],
)  # fmt: skip
def test_solutions(write, heading, cell, expected):
    assert amounts(write, f"p (bar)|{heading}\n50|{cell}", "aqueous", gas="CH4") == [pytest.approx(expected, rel=1e-3)]


MIX = {"CH4": 0.9, "C3H8": 0.1}
SOUR = {"CH4": 0.992, "H2S": 0.008}


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("CH4 (wt%)|C3H8 (wt%)", "76.605|23.395", MIX), ("w_CH4|w_C3H8", "0.76605|0.23395", MIX),
        ("C1 vol%|C3 vol%", "90|10", MIX), ("Gas (wt %)", "CH4=76.605;C3H8=23.395", MIX),
        ("Gas", "76.605 wt% CH4 + 23.395 wt% C3H8", MIX), ("Gas", "CH4/C3H8 (90/10)", MIX),
        ("Gas", "methane 90%, propane 10%", MIX), ("Gas (mol %)", "CH4 90, C3H8 10", MIX),
        ("CH4 (mol%)|C3H8 (mol%)|CH4 (wt%)|C3H8 (wt%)", "90|10|76.6|23.4", MIX),
        ("CH4 (mol%)|C3H8 (mol%)", "balance|10", MIX), ("Methane (C1) mol%|Propane, C3H8 (mol %)", "90|10", MIX),
        ("C1|C3|N2|CO2|H2S|He", "90|10|ND|<0.01|tr|nil", MIX), ("Gas|CH4|C3H8", "Field A|0.9|0.1", MIX),
        ("Gas|CH4|C3H8", "CH4 + C3H8|0.9|0.1", MIX), ("Gas|CH4|C3H8", "3|0.9|0.1", MIX),
        ("C1|C3|Sum", "88.2|9.8|98.0", MIX), ("C1|C3|Total (%)", "90|10|100", MIX),
        ("Hydrate former", "methane", {"CH4": 1}), ("CH4 (mol%)|H2S (ppm)", "99.2|8000", SOUR),
        ("CH4|H2S ppmv", "0.992|8000", SOUR), ("CH4 (mol%)|H2S (mol%)", "99.2|8000 ppm", SOUR),
        ("CH4 (mol%)|H2S (ppm)", "100|8000", SOUR), ("gas|H2S (ppm)", "CH4|8000", SOUR),
        ("CH4 (%)|H2S (µmol/mol)", "99.2|8000", SOUR), ("CH4 (mol%)|H2S (mg/Nm3)", "99.2|12164", SOUR),
        ("CH4 (mol%)|H2S (ppmw)", "99.2|16843", SOUR), ("CH4 (mol%)|H2S (gr/100 scf)", "99.2|503", SOUR),
        ("CH4 (mol%)|H2S (mol%)|H2S (ppm)", "99.2|0.80|8000", SOUR),
        ("C1|C3|C6+|H2O", "89.5|10|0.3|0.2", {"CH4": 0.895, "C3H8": 0.1, "C6+": 0.003, "H2O": 0.002}),
        ("C1|Hexanes plus|neo-Pentane", "99|0.9|0.1", {"CH4": 0.99, "C6+": 0.009, "neo-C5H12": 0.001}),
        ("C1|C6|C7+|C6+", "98|1.2|0.8|2.0", {"CH4": 0.98, "n-C6H14": 0.012, "C7+": 0.008}),
        ("C1|C7+|C7+ MW|C7+ density (kg/m3)", "99|1|120|750", {"CH4": 0.99, "C7+": 0.01}),
        ("Gas", "10 % propane in methane", MIX), ("Gas", "CH4 + 8000 ppm H2S", SOUR),
        ("C1|iC4|nC4|C4", "99.4|0.3|0.3|0.6", {"CH4": 0.994, "i-C4H10": 0.003, "n-C4H10": 0.003}),
        ("Comp Mole Frac (Methane)|Master Comp Mole Frac (Propane)", "0.9|0.1", MIX),
        ("C1|C3|Methane number", "90|10|70", MIX), ("CH4 (mol%)|C3H8 (mol%)|Water (wt%)|MEG (wt%)", "90|10|70|30", MIX),
    ],
)  # fmt: skip
def test_gases(write, heading, cell, expected):
    assert amounts(write, f"p (bar)|{heading}\n50|{cell}", "gas") == [pytest.approx(expected, rel=1e-3)]


@pytest.mark.parametrize(("heading", "cell"), [("CP", "yes"), ("Solvent", "D2O"), ("Note", "in heavy water")])
def test_a_word_for_what_stabilises_hydrate_is_heeded(write, heading, cell):
    assert f'--ignore "{heading}"' in objection(write(f"p (bar),{heading}\n50,{cell}"), gas="CH4")


@pytest.mark.parametrize(
    "header",
    [",,Required dose\n{},MEG (wt%)", ",,Injected\n{},MEG (wt%)", ",,per kg of water\n{},NaCl (wt%)",
     "{},MEG calc (wt%)", "{},H2S loading (ppm)", "{},Simulated H2S (ppmv)"],
)  # fmt: skip
def test_an_amount_with_a_word_that_changes_it_is_neither_used_nor_dropped(write, header):
    with pytest.raises(hl.InputError, match="--ignore"):
        read(write(header.format("p (bar),CH4 (mol%)") + "\n50,100,200"))


def test_every_dash_of_a_journal_is_a_minus(write):
    assert column(write, "T (C)\n−2\n–2\n\u20112\n\u20122", "T_K", gas="CH4") == pytest.approx([271.15] * 4)


def test_psu_is_sea_salt(write):
    assert column(write, "p (bar)\n50", "aqueous", gas="CH4", aqueous="35 psu") == ["seawater=0.035"]


def test_an_analysis_above_the_points_can_be_their_gas(write):
    path = write("Component,mol%\nC1,90\nC3,10\n\np (bar),T (C)\n50,4")
    assert hl.read_table(path, gas=path).gas.tolist() == ["CH4=0.9;C3H8=0.1"]


def test_a_trace_joins_the_gas_of_the_option(write):
    assert amounts(write, "p (bar),H2S (ppm)\n50,8000\n50,n.d.", "gas", gas="CH4") == [pytest.approx(SOUR), {"CH4": 1}]


PLAIN = [(5.0, ""), (6.0, "")]
DOSED = [(5.0, "NaCl=0.03;MEG=0.2")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T (K),p (MPa)\n280,5\n\nT (K),p (bar)\n281,60", PLAIN),
        ("p (MPa)\n5\nT (C),p (bar),Run\n8,60,b", PLAIN),
        ("p (MPa),T (K)\n5,280\nRun 2\nT (K),p (bar)\n281,60", PLAIN),
        ("T,p\nK,MPa\n280,5\nT,p\nK,bar\n281,60", PLAIN),
        ("T (K),p (MPa)\n280,5\n\nWith glycol\nT (K),p (MPa),MEG (wt%)\n281,6,20", [(5, ""), (6, "MEG=0.2")]),
        ("T (K),p (MPa)\n280,5\n\nSecond day,\n281,6", PLAIN),
        ("T (K),p (MPa)\n280,5\n281,6\na Standard uncertainties: u(T) = 0.1 K; u(p) = 0.02 MPa.", PLAIN),
        ("T (K),p (MPa)\n280,5\n281,6\n\nSource:,our laboratory", PLAIN),
        ("Methane with no MEG (salt-free)\nT (K),p (MPa)\n280,5\n281,6", PLAIN),
        ("# the cell was rinsed with ethanol\nT (K),p (MPa)\n280,5\n281,6", PLAIN),
        ("Operator,A\nSet pressure (bar),50\nInhibitor,none\nT (K),p (MPa)\n280,5\n281,6", PLAIN),
        ("T (K),p (MPa),note\n280,5,before the MEG pump ran\n281,6,", PLAIN),
        ("MEG series\nT (K),p (MPa),MEG (wt%)\n280,5,0\n\n20 % MEG\n281,6,20", [(5, ""), (6, "MEG=0.2")]),
        ("Conditions,,Solution (wt %),\nT (K),p (MPa),NaCl,MEG\n275,5,3,20", DOSED),
        (",,Solutes / mass %,\nT (K),p (MPa),NaCl,MEG\n275,5,3,20", DOSED),
        ("T (K),p (MPa),Solution (wt %),\n,,NaCl,MEG\n275,5,3,20", DOSED),
        ("T,p,Solution,\n,,NaCl,MEG\nK,MPa,wt %,wt %\n275,5,3,20", DOSED),
        ("Temperature,Pressure,NaCl,MEG\n[K],[MPa],[wt%],[wt%]\n275,5,3,20", DOSED),
        ("Temperature,Pressure,NaCl,MEG\nT (K),p (MPa),wt%,wt%\n275,5,3,20", DOSED),
        ("K,MPa,wt%,wt%\nT,p,NaCl,MEG\n275,5,3,20", DOSED),
        ("Line,Line,Salt,Glycol\ntemperature,pressure,NaCl,MEG\n(K),(MPa),(wt%),(wt%)\n275,5,3,20", DOSED),
        ('"Temperature\n(K)","Pressure\n(MPa)","NaCl\nwt%","MEG\nwt%"\n275,5,3,20', DOSED),
        ("Pressure,Unit\n50,bar\n6,MPa", PLAIN),
        ("Well name,Line pressure (bar)\nWell No 1,50\nWell No 2,60", PLAIN),
        ("Sample point;p (bar);Remark\nHead, north;50;dry, clean\nBase, south;60;wet, dirty", PLAIN),
        ("T, K;P, MPa\n280,5;5,0\n281,5;6,0", PLAIN),
        ("p, MPa\n5,0\n6,0", PLAIN),
        ("Gauge,\np (MPa),T (K)\n4.898675,280\n5.898675,281", PLAIN),
        (",In gas phase\np (MPa),MeOH (wt%)\n5,3\n6,3", PLAIN),
        ("| T (K) | p (MPa) |\n|---|---|\n| 280 | 5 |\n| 281 | 6 |", PLAIN),
        ("Sample point   Line pressure (bar)\n------------   ------\nWell head A    50\nRiser base     60", PLAIN),
        ("T/K p/MPa\n280.1 ± 0.1 5.00 ± 0.02\n281.2(1) 6.00(3)", PLAIN),
        ("Date,Time,T (C),p (bar)\n2024-05-01,12:00:00,4,50\n01.05.2024,12:01,4,60", PLAIN),
        ('"Logger","R"\n"TIMESTAMP","Temp","Press"\n"TS","degC","bar"\n"2024-05-01",4,50\n"2024-05-02",4,60', PLAIN),
        ("Inlet T (C),Outlet T (C),p (bar)\n4,5,50\n4,6,60", PLAIN),
        ("Co.,Chemical,p (bar),Z\nAcme,methane,50,0.9\nAcme,methane,60ᵃ,0.88", PLAIN),
        ("Methane (99.99 mol %) and deionised water\np (bar)\n50\n60", PLAIN),
        ("Operator,p (bar),status\nMeg,50,extrapolated: MEG above 50 %\nTom,60,ok", PLAIN),
        ("Gas,p (bar)\nField A,50\nField B,60", PLAIN),
    ],
)  # fmt: skip
def test_layouts(write, text, expected):
    table = hl.read_table(write(text), gas="CH4")
    assert list(zip(table.p_MPa, table.aqueous, strict=True)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T (K),p (MPa)\n280,5\nWith 20 wt% MEG\n275,6", "row 3.*names a solution"),
        ("T (K),p (MPa)\n280,5\n10% NaCl, second run\n275,6", "row 3.*names a solution"),
        ("T (K),p (MPa)\n280,5\nMethanol,\n275,6", "row 3.*names a solution"),
        ("T (K),p (MPa)\n280,5\n# from here 20 % MEG\n275,6", "row 3.*names a solution"),
        ("T_K p_MPa\n280 5\n20 wt% MEG\n275 6", "row 3.*names a solution"),
        ("p (MPa)\n5\nseawater\n6", "row 3.*names a solution"),
        ("Run,p (MPa)\nA,5\nWith brine,\nB,6", "row 3.*names a solution"),
        ("T (K),p (MPa)\n280,5\n\n30 % MEG\nT (K),p (MPa)\n275,6", "row 4.*names a solut"),
        ("T (K),p (MPa),MEG (wt%)\n280,5,10\n\nIn 3.5 % NaCl\n275,6,10", "row 4.*names a solut"),
        ("T (K),p (MPa),MEG (wt%)\n280,5,10\n\n20 % MEG\nT (K),p (MPa)\n275,6", "row 4.*names a solut"),
        ("T (K),p (MPa)\n280,5\n\nCarbon dioxide\n275,2", "row 4.*names a gas"),
        ("T (K),p (MPa)\n280,5\nK,bar\n281,60", "row 3.*new header"),
        ("T (K),p (MPa)\n280,5\nThe rest in bar\n281,60", "row 3.*new header"),
        ("T (K),p (MPa)\n280,5\nLämpötila (K),Paine (bar)\n281,60", "row 3.*header"),
        ("T (K),p (MPa)\n280,5\nT (K),p (psi)\n281,60", "psia or psig"),
        ("p (psi)\n500\nT (K),p (MPa)\n280,5", "psia or psig"),
        ("Methane + 10 wt% NaCl\nT (K),p (MPa)\n275,5", "row 1.*--aqueous"),
        ("Inhibitor:,MEG\nT (K),p (MPa)\n275,5", "row 1.*--aqueous"),
        ("MEG (wt %),30\nT (K),p (MPa)\n275,5", "row 1.*--aqueous"),
        ("T (K),p (MPa)\n275,5\n\nAll runs in 3.5 wt% NaCl.", "row 4.*--aqueous"),
        (",Pure water,10 wt% MeOH\np (MPa),T (K),T (K)\n5,280,275", "--ignore"),
        ("All pressures are gauge\nT (K),p (bar)\n275,5", "gauge"),
        ("T (K),p (MPa),Notes\n280,5,\n275,5,with 20 wt% MEG", "row 3, column 'Notes'.*names a solute"),
        ("T (K),p (MPa),Water type\n280,5,fresh\n275,5,seawater", "row 3, column 'Water type'"),
        ("System,p (MPa)\nCH4,5\nCO2,3", "row 3, column 'System'.*another gas"),
        ("Inhibitor,p (MPa)\nMEG,5", "names MEG, but no amount"),
        ("Inhibitor,wt%,p (MPa)\nMEG,,5", "is empty"),
        ("Inhibitor,wt%,p (MPa)\n,20,5", "names no solute"),
        ("Inhibitor,Concentration,p (MPa)\nMEG,0.3,5", "has no unit"),
        ("Inhibitor,wt%,p (MPa)\nTEG,20,5", "TEG is not modelled"),
        ("Inhibitor,MEG (wt%),p (MPa)\nmethanol,20,5", "names methanol"),
        ("p (MPa),MEG (wt%)\n5,20\n6,\n7,\n5,30\n6,", "only in the first row"),
        ("p (MPa),MEG (wt%)\n5,20\n6,20\n7", "row 4.*ends before"),
        ("p (MPa),MEG (wt%)\n5,#N/A", "spreadsheet's error"),
        ("p (MPa),MEG (wt%)\n5,20-30", "not an amount"),
        ("p (MPa),MEG (wt%)\n5,<20", "too high"),
        ("p (MPa),MEG (wt%)\n5,120", "no water"),
        ("p (MPa),NaCl (vol%)\n5,10", "cannot be given in volume"),
        ("p (MPa),MEG (wt%),MEG (vol%)\n5,30,50", "disagree"),
        ("p (MPa),MEG (wt%),Water (wt%)\n5,30,60", "unnamed"),
        ("p (MPa),MEG (%),Well,Basis\n5,30,A,volume", "column 'Basis'"),
        ("Concentrations in vol %\np (MPa),MEG (%)\n5,30", "not by mass"),
        ('p (MPa),NaCl (ppm)\n5,"35,125"', "35.125 or 35125"),
        ("p (MPa);NaCl (mg/L)\n5;35.000", "35.000 or 35000"),
        ("Well;p (kPa)\nA;5.400", "--decimal"),
        ("Inlet pressure (bar),Outlet pressure (bar)\n50,40", "could be p, and so could"),
        ("T (C),Separator (barg)\n4,50", "could be p"),
        ("T (C),Line pressure (psi)\n4,500", "psia or psig"),
        ("T (C),Line pressure\n4,50", "could be p"),
        ("p (1000 psia)\n1", "not known"),
        ("p x 10^-3 (kPa)\n5", "not known"),
        ("p/10^-5 Pa\n50", "not known"),
        ("P in (bar),P out (bar)\n50,90", "could be p, and so could"),
        ("p (bar),SG\n50,0.75", "not the gravity of the gas given, 0.55"),
        ("p (bar),,MEG (wt%),30\n50,,,", "value beside it"),
        ("w(EG) = 0.30\np (bar)\n50", "row 1.*--aqueous"),
        ("10 Gew.-% Kochsalzlösung\np (bar)\n50", "row 1.*--aqueous"),
        ("p (mPa)\n5", "not known"),
        ("p (kilo bar)\n1", "not known"),
        ("p (bar/min)\n1", "not known"),
        ("T (C),Partial pressure (bar)\n4,50", "could be p"),
        ("p (kPa)\n1.2 ± 0.1e3", "not a number"),
        ("T (C),P (m H2O)\n4,600", "not known"),
        ("T/K,p/MPa\nw = 0.10\n275,5\nw = 0.20\n270,5", "row 2.*concentration"),
        ("20 wt%\nT/K,p/MPa\n275,5", "row 1.*--aqueous"),
        ("Case,p/MPa\n0 wt%,5\n30 wt%,5", "row 3, column 'Case'.*does not say of what"),
        ("p/MPa,Inhibited?\n5,no\n6,yes", "row 3.*component of the solution"),
        ("p/MPa,MEG (wt%)\n5,N/A\n6,20", "row 2.*taken as pure water"),
        ("p (MPa),Notes\n5,with methanol", "names a solute"),
        ("p (MPa),NaCl (wt%),Notes\n5,3,this run also had 20 wt% methanol in it", "names a solute"),
        ("Gas,CH4,p (MPa)\nField A with 30% MEG,1,5", "names a solute"),
        ("T (C),p (bar),,,\n4,50,,MEG (wt%),30", "names a solute"),
        ("T (C),p (bar),Type\n4,50,gauge", "pressures are gauge"),
        ("T (C),Pg (bar)\n4,50", "could be p"),
        ("Inhibitor,p (MPa)\n20 wt% MEG,5\n,6\n,7", "only in the first row"),
        ("MEG (wt%),p (MPa)\n0,5\n20,5\n,6\n,7", "only in the first row"),
        ("p (MPa),MEG (wt%)\n5,100", "no water"),
        ("p (bar),NaCl (wt%),Salinity (ppt)\n50,3.5,35", "sum of the salts"),
        ("p (bar),NaCl (wt% in water),MEG (wt%)\n50,10,40", "only a part"),
        ("p (bar),Remark\n50,sour gas (8 % H2S)", "gives a gas"),
        ("Gas with 8 mol% H2S\np (bar)\n50", "row 1.*gives a gas"),
        ("p (bar),MEG (wt%),,p (bar),MeOH (wt%)\n100,30,,100,20", "side by side"),
        ("Component,mol%\nC1,90\nC3,10\n\np (bar),T (C)\n50,4", "row 3.*gives a gas"),
        ("p (MPa)\n<5", "not a number"),
        ("p (MPa)\n5-6", "column's unit"),
        ("T (K),p (MPa)\n280,5.4\n\nT (K);p (bar)\n280;90", "row 2.*another delimiter"),
        ("p (bar),NaCl (wt%),Total salt (wt%)\n100,3,5", "column 'Total salt.*--column"),
        ("p (bar),MEG + glycol (wt%)\n100,30", "column 'MEG.*--column"),
        ("p (bar),Water (wt%),Additive (wt%)\n100,70,30", "column 'Additive.*--column"),
    ],
)
def test_refusals(write, text, message):
    assert re.search(message, objection(write(text), gas="CH4"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p (bar),C1,C3,Total\n50,90,8,100", "add up to 0.98"),
        ("p (bar),C1,C3,Total\n50,70,10,80", "add up to 0.8"),
        ("p (bar),C1,C3\n50,98,<2", "too high"),
        ("p (bar),C1,C3\n50,balance,0.5", "need a unit"),
        ("p (bar),C1,C3,Others (mol%)\n50,90,9.5,0.5", "Others"),
        ("p (bar),C1,C3\n50,99.5,#REF!", "spreadsheet's error"),
        ("Composition by weight\np (bar),C1,C3\n50,90,10", "by mass"),
        ("p (bar),CH4,C3H8\n50,0.9,0.1\n,CO2,N2\n50,0.9,0.1", "row 3.*new header"),
        ("p (bar),C1,C3\n50,99.2,n.a.", "falls short"),
        ("p (bar),C1,C3,Gas\n50,90,10,CO2", "differs"),
        ("Component,mol %\nMethane,90\nPropane,10", "is a gas analysis"),
    ],
)
def test_refusals_of_a_gas(write, text, message):
    assert re.search(message, objection(write(text)))


def test_a_group_gives_its_unit_to_the_gas_and_not_to_the_solute_beyond(write):
    text = "Gas (wt %),,,\nCH4,C3H8,p (bar),MEG (vol %)\n76.605,23.395,50,30"
    assert amounts(write, text, "gas") == [pytest.approx(MIX, rel=1e-4)]
    with pytest.raises(hl.InputError, match="'MEG': has no unit"):
        hl.read_table(write("p (bar),Gas (mol %),,\n,CH4,C3H8,MEG\n50,90,10,30"))


def test_the_user_has_the_last_word(write):
    path = write("Methane + 10 wt% NaCl\nPaine,Inlet T (C),Outlet T (C)\n50,4,5")
    options = {"gas": "CH4", "column": ["paine=p (barg)", "Outlet T (C)=T (C)"]}
    table = hl.read_table(path, aqueous="10 wt% NaCl", **options)
    assert table.iloc[0, :4].tolist() == [278.15, 5.101325, "CH4=1", "NaCl=0.1"]
    assert hl.read_table(path, ignore="row 1", **options).aqueous.tolist() == [""]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ignore": "Nothing"}, "has no column 'Nothing'. Choose from 'p .bar.', 'A'"),
        ({"column": "A"}, "write the heading and its meaning"),
        ({"column": "A=MEG (cups)"}, "not understood either"),
        ({"column": "A=T (K)", "ignore": "A"}, "given to both"),
        ({"ignore": [3]}, "list of texts"),
        ({"ignore": "p (bar)"}, "no header row"),
    ],
)
def test_an_override_that_does_not_fit_is_refused(write, options, message):
    with pytest.raises(hl.InputError, match=message):
        hl.read_table(write("p (bar),A\n50,1"), gas="CH4", **options)


def test_the_water_of_a_dried_gas(write):
    text = "p (bar),Water content (lb/MMscf)\n50,7\n60,"
    assert column(write, text, "water_in_gas", gas="CH4")[0] == pytest.approx(147.4e-6, rel=1e-3)
    assert column(write, "p (bar),H2O (ppmv)\n50,50", "water_in_gas", gas="CH4") == pytest.approx([50e-6])
    assert "water_in_gas" not in hl.read_table(write("p (bar),C1 (mol%),H2O (ppm)\n50,100,50"))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("CO2 hydrate\np (bar)\n20", "names another gas"),
        ("p (bar),MEG (wt %)\n50,0.3", "less than 1 %"),
        ("p (bar),CH4,C3H8\n50,99.2,", "falls short"),
    ],
)
def test_a_likely_slip_gets_a_note(write, text, note):
    assert note in read(write(text), gas=None if "CH4" in text else "CH4").notes[0]


def test_a_table_of_a_solution_may_end_in_the_pure_liquid(write):
    table = hl.read_table(write("x_THF,T (K),p (kPa)\n0,298.15,3.2\n1,298.15,21.6"), "solution")
    assert table.aqueous.tolist() == ["", "THF=1"]


@pytest.mark.parametrize(("heading", "none"), [("MEG (wt %)", "0"), ("Inhibitor", "none"), ("Solution", "pure water")])
def test_an_option_fills_a_blank_but_does_not_replace_a_zero(write, heading, none):
    table = read(write(f"p (bar),{heading}\n50,\n60,{none}"), gas="CH4", aqueous="MEG=0.3")
    assert table.frame().aqueous.tolist() == ["MEG=0.3"] and "differs from --aqueous" in table.problems[3]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Glycol,Glycol (wt%)", "MEG,30", "MEG=0.3"), ("Alcohol,wt% in water", "MeOH,20", "methanol=0.2"),
        ("Inhibitor,Nominal loading (wt%)", "MEG,30", "MEG=0.3"), ("Chemical,Chemical dose (wt%)", "MEG,30", "MEG=0.3"),
        ("Salt,Salinity (ppm)", "KCl,50000", "KCl=0.05"), ("NaCl (ppm)", '"35,000"', "NaCl=0.035"),
        ("Inhibitor,Salt,Inhibitor (wt%),Salt (wt%)", "MEG,KCl,20,3", "KCl=0.03;MEG=0.2"),
        ("Salt,Salt (wt%),Inhibitor,Inhibitor (wt%)", "KCl,0,MEG,20", "MEG=0.2"),
        ("Salt,m (mol/kg)", "NaCl,1", "NaCl=0.0552"), ("Salt,M (mol/L)", "NaCl,1.832", "NaCl=0.1"),
        ("Inhibitor,wt%", "Base case,0", ""), ("Water,Salinity (g/kg)", "seawater,30", "seawater=0.03"),
        ("NaCl (wt%),KCl (wt%),Total salt (wt%)", "3,2,5", "NaCl=0.03;KCl=0.02"),
        ("MEG (wt%),MEG rate (L/h),MEG grade", "30,50,technical", "MEG=0.3"),
    ],
)  # fmt: skip
def test_columns_explain_each_other(write, headings, cells, expected):
    (found,) = amounts(write, f"p (bar),{headings}\n100,{cells}", "aqueous", gas="CH4")
    assert found == pytest.approx(parse_composition(expected, "aqueous"), rel=1e-3)


def test_a_bare_salinity_that_could_be_per_cent_is_refused(write):
    with pytest.raises(hl.InputError, match=r"'Salinity': has no unit"):
        hl.read_table(write("p (bar),Salinity\n100,3.5"), gas="CH4")


@pytest.mark.parametrize(
    ("other", "harmless", "large"),
    [("SF6 (ppm)", "20", "2000"), ("Hg (µg/m3)", "0.1", "9000000"), ("Water", "pure", "brine")],
)
def test_beside_an_analysis_a_stranger_passes_only_if_it_cannot_matter(write, other, harmless, large):
    text = f"p (bar),C1 (mol%),N2 (mol%),Total inerts (mol%),{other}\n50,90,10,10,"
    assert column(write, text + harmless, "gas") == ["CH4=0.9;N2=0.1"]
    with pytest.raises(hl.InputError, match=other[:2]):
        hl.read_table(write(text + large))


@pytest.mark.parametrize("cell", ["ND (<0.01)", "below detection limit", "< L.O.D.", "less than 0.01", "Non-detect"])
def test_what_was_not_detected_is_zero_beside_labels(write, cell):
    text = f"Gas,Solution,p (bar),C1 (%),H2S (%)\nH2S-free case,Tap water,50,100,{cell}"
    assert hl.read_table(write(text))[["gas", "aqueous"]].to_numpy().tolist() == [["CH4=1", ""]]


def test_a_pressure_may_stand_in_the_upper_header(write):
    text = "Pressure (bar),,Solutes (wt %)\nLine,T (C),MEG\n100,4,20"
    assert column(write, text, "p_MPa", gas="CH4") == [10]


@pytest.mark.parametrize("foot", ["Total,10.75,145.5", "Sum:,,145.5", "Std. dev.,1.2,17.3", "STDEV,1.2,17.3"])
def test_a_row_of_statistics_is_no_point(write, foot):
    path = write(f"run,T (C),p (bar)\na,4.5,60.5\nb,6.25,85\n{foot}\n")
    with pytest.raises(hl.InputError, match=r"row 4.*is a statistic"):
        hl.read_table(path, gas="CH4")
    assert list(read(path, gas="CH4").problems) == [4]


def test_a_stream_named_total_is_a_point(write):
    path = write("stream,T (C),p (bar)\na,4.5,60.5\nb,6.25,85\nTotal,5.1,60\n")
    assert hl.read_table(path, gas="CH4").p_MPa.tolist() == pytest.approx([6.05, 8.5, 6.0])
