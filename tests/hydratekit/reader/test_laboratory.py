"""Gas analyses as laboratories print them."""

import pytest

import hydratelib as hl
from hydratekit.reader.laboratory import gas_from_file
from hydratekit.reader.overrides import Overrides
from hydratelib.composition.names import parse_composition

MIX = {"CH4": 0.9, "C3H8": 0.1}
SOUR = {"CH4": 0.8928, "C3H8": 0.0992, "H2S": 0.008}
FULL = {"CH4": 0.885, "C2H6": 0.06, "C3H8": 0.03, "CO2": 0.015, "N2": 0.008, "C6+": 0.002}
CERTIFICATE = """Certificate of analysis,,,,
Sample point:,Separator A,,,
Sample pressure:,52.5,barg,,
Sample temperature (C):,31,,,
Cylinder no.:,4471,,,

No.,Component,Formula,Mol %,Wt %,GPM,MW
1,Nitrogen,N2,0.80,1.22,,28.01
2,Carbon Dioxide,CO2,1.50,3.60,,44.01
3,Hydrogen Sulfide,H2S,n.d.,n.d.,,34.08
4,Methane,CH4,88.50,77.24,,16.04
5,Ethane,C2H6,6.00,9.81,1.60,30.07
6,Propane,C3H8,3.00,7.19,0.83,44.10
7,Hexanes Plus,,0.20,0.94,0.09,86.18
8,Helium,He,<0.01,<0.01,,4.00
,Total,,100.00,100.00,2.52,

,Gas gravity (air = 1),,0.635,,,
,Gross heating value,,1101,,,
,Methane number,,78,,,
,C6+ molecular weight,,86.2,,,
,Analyst,,J. D.,,,
"""


def gas(path, column=None, ignore=None):
    return parse_composition(gas_from_file(path, overrides=Overrides.of(column, ignore)).only(), "gas")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CERTIFICATE, FULL),
        (CERTIFICATE.replace(",", ";").replace("0.", "0,").replace(".5", ",5").replace(".0", ",0"), FULL),
        ("Component,Mol %\nMethane,90.0\nPropane,10.0\nTotal,100.0", MIX),
        ("CH4,0.9\nC3H8,0.1", MIX),
        ("Methane: 90 %\nPropane: 10 %", MIX),
        ("CH4 = 0.9\nC3H8 = 0.1", MIX),
        ("Component Mol%\nCarbon dioxide 10\nMethane 90", {"CH4": 0.9, "CO2": 0.1}),
        ("Component  Mole %  Weight %\n-----  ---  ---\nMethane (C1)  90.00  76.61\nPropane (C3)  10.00  23.39", MIX),
        ("Composition by weight\n\nComponent,%\nMethane,76.605\nPropane,23.395", MIX),
        ("Component,Value\nMethane,76.605\nPropane,23.395\nAll values in weight percent", MIX),
        ("Component (wt %),Sample A\nMethane,76.605\nPropane,23.395", MIX),
        ("Komponente;Massenanteil\nCH4;0,76605\nC3H8;0,23395", MIX),
        ("Component Wt % Mol %\nC1 76.6 90\nC3 23.4 10", MIX),
        ("      wt %    MW\nC1    76.605  16\nC3    23.395  44", MIX),
        ("Komponente;Mol-%\nMethan;90,0\nPropan;10,0\nStickstoff;0\nSumme;100", MIX),
        ("Componente,% molar\nMetano,89\nNitrógeno,10\nHexanos+,1", {"CH4": 0.89, "N2": 0.1, "C6+": 0.01}),
        ("Component,wt %\nC1,76.605\nC3,23.395\nTotal,balance", MIX),
        ("90 % methane\n10 % propane", MIX),
        ("Component,Result\nMethane*,>89.9 %\nPropane (a),10 %\nNitrogen,<100 ppm", MIX),
        ("Component,Mol %\nC1,90\nC3,10\nC2+,10\n,100", MIX),
        ("Peak,RT (min),Name,Area,Amount (mol%),Norm %\n1,0.5,C1,9012,88.2,90\n2,1.5,C3,988,9.8,10", MIX),
        ("Component,Mol %\nMethane,90\nPropane,10\nTotal,100\nRemarks: H2S 8000 ppm by stain tube", SOUR),
        ("Component,Mol %\nC1,98\nC7,0.5\nC7-C9,1\nC10-C15,0.5", {"CH4": 0.98, "C7": 0.015, "C10": 0.005}),
        ("Component\tWeight %\nC1\t76.605\nC3\t23.395", MIX),
        ("Component,Composition\n,(mass fraction)\nC1,0.76605\nC3,0.23395", MIX),
        ("Komponente;Anteil (Mol-%)\nCH4;90,0\nC3H8;10,0\nSumme;100,0", MIX),
        ("Name,Formula,zi\nMetan,CH4,0.9\nPropan,C3H8,0.1", MIX),
        ("Component,Well W (mol %)\nC1,90\nC3,10", MIX),
        ("Component,Well W\nC1,90\nC3,10", MIX),
        ("Component,Unnormalised mol %,Normalised mol %\nC1,88.2,90\nC3,9.8,10\nTotal,98,100", MIX),
        ("Component,mol %\nC1,88.2\nC3,9.8\nTotal,98", MIX),
        ("Component,Mol %,Uncertainty (mol %)\nC1,90.0,0.2\nC3,10.0,0.05", MIX),
        ("Component,Mol %,±\nC1,90.0 ± 0.2,0.2\nC3,10.00(5),0.05", MIX),
        ("Component,Mol %\nC1,balance\nC3,10", MIX),
        ("Component,Mol %\nC1,90\nC3,10\nMercury,0\nWater,saturated\nSpecific gravity,0.65", MIX),
        ("Component,Mol %,Tc (K),Pc (bar)\nC1,90,190.6,46\nC3,10,369.9,42.5", MIX),
        ("Component,Mol %\nHydrocarbons,\nC1,90\nC3,10\nTotal hydrocarbons,100\nTotal,100", MIX),
        ("Pressure (bar),Temperature (C)\n50,20\n\nComponent,Mol %\nC1,90\nC3,10", MIX),
        ("CH4 (mol %),C3H8 (mol %)\n90,10", MIX),
        ("Sample,CH4,C3H8\n,wt %,wt %\nA,76.605,23.395", MIX),
        ("Component,Result,Unit\nMethane,89.28,mol %\nPropane,9.92,mol %\nH2S,8000,ppmv", SOUR),
        ("Component,Unit,Result\nMethane,% mol,89.28\nPropane,% mol,9.92\nH2S,ppm,8000", SOUR),
        ("Component,Mol %\nMethane,89.28\nPropane,9.92\nH2S (ppm),8000", SOUR),
        ("Component,Mol %\nMethane,89.28\nPropane,9.92\nH2S,8000 ppm", SOUR),
        ("Component,Mol %,ppm\nMethane,89.28,\nPropane,9.92,\nH2S,,8000", SOUR),
        ("Component,Mol %\nMethane,90\nPropane,10\nTotal,100\n\nH2S,8000,ppm", SOUR),
        ("Component,Mol %\nMethane,90\nPropane,10\nTotal,100\nSulfur compounds,ppmv\nH2S,8000", SOUR),
        ("H2S (ppm):,8000\n\nComponent,Mol %\nMethane,90\nPropane,10", SOUR),
        ("Component,Mol %\nC1,98\nC7,1.2\nC8+,0.8\nTotal,100\nC7+,2.0", {"CH4": 0.98, "C7": 0.012, "C8+": 0.008}),
        ("Component,Mol %\nC1,99.9\nWater,0.1\nWater content (lb/MMscf),", {"CH4": 0.999, "H2O": 0.001}),
    ],
    ids=lambda value: value[:60] if isinstance(value, str) else "",
)  # fmt: skip
def test_reports(write, text, expected):
    assert gas(write(text)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Component,Mol %\nMethane,90\nPropnae,9.5\nEthane,0.5", "row 3, 'Propnae'.*Did you mean .*propane"),
        ("Component,Mol %\nTyppi,0.5\nMethane,99.5", "row 2, 'Typpi'"),
        ("Component,Mol %\nMethane,99.2\nPropane,n.a.", "row 3.*falls short"),
        ("Компонент,Доля %\nCH4,90\nC3H8,10", "is not understood"),
        ("Component,Mol %\nMethane,99.5\nOthers,0.5", "row 3, 'Others'"),
        ("Component,Mol %\nMethane,99.5\nCyclopentane,0.5\nTotal,100", "cyclopentane is not modelled"),
        ("Component,Mol %\nMethane,80\nPropane,10\nTotal,100", "add up to 0.9"),
        ("Component,Mol %\nMethane,99.5\nPropane,#N/A", "row 3.*spreadsheet's error"),
        ("Component,Mol %\nMethane,99.5\nPropane,0.5\nTotal,100\n\nComponent,Mol %\nMethane,95\nPropane,5", "twice"),
        ("Component,Mol %\nMethane,100\nTotal,100\nH2S,8", "outside the list"),
        ("Component,Mol %\nMethane,100\nTotal,100\nHydrogen sulfid (ppm),800", "row 4"),
        ("Component,Result,Unit\nMethane,99.2,mol %\nEthane,0.8,mol %\nH2S,8,cups", "'cups' is not known"),
        ("Component,Area %\nMethane,90\nPropane,10", "no column of amounts"),
        ("Component,Liq. vol %\nMethane,90\nPropane,10", "no column of amounts"),
        ("Component,%\nMethane,90\nPropane,10\nC6+ is by weight and the rest by mole", "by mass"),
        ("Component,Mol %,Wt %\nMethane,#N/A,76.6\nPropane,10,23.4", "row 2.*spreadsheet's error"),
        ("Component,Mol %\nMethane,99.2\nPropane,0,8", "row 3.*more cells"),
        ("Component,kg/h\nMethane,90\nPropane,10", "no column of amounts"),
        ("Component,Mol %\n\nMethane,90\n\nPropane,9.5\n\nFoo,0.5", "row 7, 'Foo'"),
        ("Peak,Name,%\n1,Methane,89.7\n2,,0.3\n3,Propane,10", "row 3.*no name"),
        ("Component   Mol %   ppm\nMethane     99.5\nH2S                 0.5", "fewer cells"),
        ("Component,Mol %\nMethane,100\nTotal,100\nRemark: 2 % H2S by stain tube", "outside the list"),
        ("Component,A (mol %),B (wt %)\nMethane,90,95\nPropane,10,5", "Choose one"),
        ("Component,Low pressure gas,Export gas\nMethane,90,95\nPropane,10,5", "Choose one"),
        ("Component,Mol %\nMethane,100\n\nMEG in the water (wt %),30", "--aqueous"),
        ("Component,Mol %,Component,Mol %\nMethane,99.5,Propane,0.5", "second list"),
        ("Component,A,B\nMethane,90,95\nPropane,10,5", "samples 'A', 'B'. Choose one"),
        ("a,b\n1,2", "is no gas analysis"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(hl.InputError, match=f"^points.csv.*{message}"):
        gas(write(text))


def test_what_is_left_out_gets_a_note(write):
    rows = ["C1,90,mol %", "C3,10,mol %", "Total sulfur,12,mg/m3", "Methanol,200,ppm", "Water content,40,mg/Sm3"]
    found = gas_from_file(write("\n".join(["Component,Result,Unit", *rows, "Total,100,mol %"])))
    assert parse_composition(found.only(), "gas") == MIX
    assert [note.split("'")[1] for note in found.notes] == ["Total sulfur", "Methanol", "Water content"]


def test_the_user_settles_a_row_or_a_column(write):
    path = write("Component,Area %\nMethane,90\nPropaani,10\nUnknown,0.2")
    assert gas(path, ["Propaani=propane", "Area %=mol %"], "Unknown") == MIX


def test_a_sample_is_chosen_by_name(write):
    path = write(",Well A,,Well B,\nComponent,mol %,wt %,mol %,wt %\nMethane,90,76.6,100,100\nPropane,10,23.4,0,0")
    assert list(gas_from_file(path).samples) == ["Well A mol %", "Well B mol %"]
    assert gas(f"{path}#Well A") == MIX and gas(f"{path}#well b") == {"CH4": 1}
    with pytest.raises(hl.InputError, match="no sample or sheet 'C'"):
        gas(f"{path}#C")


def test_a_report_is_the_gas_of_a_table(write):
    report = write(CERTIFICATE, "report.csv")
    for given in (report, str(report)):
        table = hl.read_table(write("p (bar)\n50"), gas=given)
        assert parse_composition(table.gas[2], "gas") == pytest.approx(FULL)
    assert "read 'Mol %' as a gas" in table.attrs["account"] and "'Wt %'" in table.attrs["account"]
    with pytest.raises(hl.InputError, match=r"absent\.csv: cannot be opened"):
        hl.read_table(write("p (bar)\n50"), gas="absent.csv")
