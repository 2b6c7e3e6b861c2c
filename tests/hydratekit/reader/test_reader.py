"""Small files of our own, with the traits of real ones."""

import io

import openpyxl
import pytest
import xlwt

import hydratelib as hl
from hydratekit.reader import limits, read

GAS = "CH4=0.9;C3H8=0.1"
CLEAN = [[280.15, 1.5, GAS, ""], [285.65, 2.925, GAS, ""]]
HEAD, ROWS = "T (K),p (MPa),CH4,C3H8", ["280.15,1.5,0.9,0.1", "285.65,2.925,0.9,0.1"]
PLAIN = "\n".join([HEAD, *ROWS])


def values(path, **options):
    return hl.read_table(path, **options)[["T_K", "p_MPa", "gas", "aqueous"]].to_numpy().tolist()


SAME = {
    "clean": f"gas,T_K,p_MPa\n{GAS},280.15,1.5\n{GAS},285.65,2.925",
    "columns": PLAIN,
    "tabs": PLAIN.replace(",", "\t"),
    "aligned": PLAIN.replace(",", "   "),
    "spaces": PLAIN.replace(",", " "),
    "savetxt": "# T_K p_MPa CH4 C3H8\n" + "\n".join(ROWS).replace(",", " ") + " # last",
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": HEAD + '\n"280,15","1,5","0,9","0,1"\n"285,65","2,925","0,9","0,1"',
    "crlf": PLAIN.replace("\n", "\r\n") + "\r\n",
    "cr": PLAIN.replace("\n", "\r"),
    "title and comments": f'Pressure run 7\nsep=,\n\n{HEAD}\n# 3" cell,"new\n{ROWS[0]}\n,,,\n\n{HEAD}\n{ROWS[1]}\n',
    "case": PLAIN.lower(),
    "units row": "Temperature;Pressure;methane;propane\n°C;bar;mol %;mol %\n7;15;90;10\n12.5;29.25;90;10",
    "per cent": "T/K,p/kPa,C1,C3\n280.15,1500,90,10\n285.65,2925,90,10",
    "thousands": 'T [K],p [kPa],y_CH₄,y(C₃H₈)\n280.15,"1,500",0.9,0.1\n285.65,2 925,90%,10%',
    "°F and gauge": "t (deg F),P (barg),gas\n44.6,13.98675,90% C1 + 10% propane\n54.5,28.23675,C3=10;C1=90",
    "units in cells": "T,p,gas\n7 °C,15 bar,CH4:0.9 C3H8:0.1\n285.65 K,2925000 Pa,CH4=0.9;C3H8=0.1;",
    "grouped by points": "T (K);p (kPa);CH4;C3H8\n280,15;1.500,0;0,9;0,1\n285,65;2.925;0,9;0,1",
    "two units": "T (K),T (°C),p (GPa),CH4,C3H8,C5H12\n280.15,7,0.0015,0.9,0.1,\n285.65,12.5,0.002925,0.9,0.1,0",
    "ratios": "Compounds;T (K);p (kPa);nC3H8/nCH4\n"
    + "\n".join(f"CH4 + C3H8 + H2O in Hydrate + Vapor;{x};{1 / 9}" for x in ("280.15;1500", "285.65;2925")),
}


@pytest.mark.parametrize("name", SAME)
def test_every_form_gives_the_clean_result(write, name):
    assert values(write(SAME[name])) == CLEAN


@pytest.mark.filterwarnings("ignore:.*not valid UTF-8")
@pytest.mark.parametrize(
    ("encoding", "text"),
    [("utf-8-sig", "Müller"), ("utf-16", "Müller"), ("utf-16-le", "Müller"), ("utf-16-be", "Müller"),
     ("cp1252", "Müller"), ("cp1251", "первый опыт с новой ячейкой высокого давления")],
)  # fmt: skip
def test_encodings(write, encoding, text):
    table = hl.read_table(write(f"T (°C);p (bar);gas;note\n7;15;CO2;{text}\n", encoding=encoding))
    assert table[["T_K", "note"]].to_numpy().tolist() == [[280.15, text]]


@pytest.mark.parametrize(
    ("unit", "MPa"),
    [("atm", 10.1325), ("psia", 0.6894757), ("psig", 0.7908007), ("bara", 10), ("Mpa", 100), ("Pa", 1e-4)],
)
def test_pressure_units(write, unit, MPa):
    assert values(write(f"p ({unit})\n100"), gas="CH4")[0][1] == pytest.approx(MPa)


NIST = [
    ["CH4 + H2O in Hydrate sI + Ice + Vapor"],
    [],
    ["Compounds:", "water(H2O)"],
    ["", "methane(CH4)"],
    ["Reference:", "Year:", 1999],
    [],
    ["T (K)", "p (kPa)"],
    [260.5, 1700],
]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_workbooks_old_and_new(write):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for r, row in enumerate(NIST):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(old := io.BytesIO())
    for content, name in ((old.getvalue(), "a.xls"), (xlsx(notes=[["nothing here"]], data=NIST), "a.xlsx")):
        assert values(write(content, name)) == [[260.5, 1.7, "CH4=1", ""]]
        assert hl.read_table(write(content, name)).index.tolist() == [8]


def test_two_sheets_of_data_need_a_choice(write):
    path = write(xlsx(a=NIST, b=[["T_K", "gas"], [280, "CO2"]]), "two.xlsx")
    with pytest.raises(hl.InputError, match="sheets a, b"):
        hl.read_table(path)
    assert hl.read_table(path, sheet="b").gas.tolist() == ["CO2=1"]


@pytest.mark.filterwarnings("ignore:.*taken as pure water")
def test_solutes_and_other_columns(write):
    table = hl.read_table(
        write("Run,p_MPa,gas,NaCl (wt%),ethylene glycol mass fraction,u_T_K\n007,5,iC4,3.5,0.2,0.10\n#8,5,isobutane,,,")
    )
    assert table[["gas", "aqueous", "run", "u_T_K"]].to_numpy().tolist() == [
        ["i-C4H10=1", "NaCl=0.035;MEG=0.2", "007", "0.10"],
        ["i-C4H10=1", "", "#8", ""],
    ]


def test_lattice_table(write):
    table = hl.read_table(write("Guest;T/K;a / nm\nTHF + H2S;7;1,7103"), "lattice")
    assert table[["guest", "T_K", "a_angstrom"]].to_numpy().tolist() == [["THF + H2S", 7, 17.103]]
    assert hl.read_table(write("T_K,a (Å)\n100,11.9"), "lattice", gas="EtO").guest.tolist() == ["EtO"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,p_MPa,gas\n280,5,CH4", "row 1, column 'T': has no unit. Add one of K"),
        ("p (psi),gas\n500,CH4", "psia or psig"),
        ("T_K,p (kgf),gas\n280,5,CH4", r"column 'p \(kgf\)': has a unit that is not known"),
        ("T_K,p_MPa\n280,5", "which gas"),
        ("p_MPa,CH4,C2H6\n5,0.7,0.1", "row 2, column 'CH4, C2H6': the fractions add up to 0.8"),
        ("p_MPa,CH4,C2H6,SF6\n5,0.9,0.095,0.005", "row 2, column 'SF6': may be a component"),
        ("p_MPa,CH4,C2H6,ozone\n5,0.9,0.095,0.005", "row 2, column 'ozone': may be a component"),
        ("p_MPa,gas,TEG (wt%)\n5,CH4,20", "TEG is not modelled"),
        ("p_MPa,gas,NaCl (lb/bbl)\n5,CH4,35", "may be a component"),
        ("p_MPa,gas,NaCl\n5,CH4,0.5", "column 'NaCl': has no unit"),
        ("p_MPa,CH4,methane\n5,0.5,0.5", "also has the column"),
        ("p_kPa;gas\n1,924;CH4", "may be 1.924 or 1924"),
        ("T_K;p_kPa;gas\n280,5;1.924;CH4", "may be 1.924 or 1924"),
        ("T_K,gas\n7,CH4", "row 2, column 'T_K': is 100 K or less"),
        ("T_K,T (°C),gas\n280,20,CH4", "disagrees"),
        ("p_MPa,gas\n5,5,CH4", "more cells than headings"),
        ("p_MPa,gas\n5 bar,CH4", "column's unit"),
        ("T_K,p_MPa,gas\n#DIV/0!,5,CH4\n280,5,CH4", "row 2, column 'T_K'.*not a number"),
        ("p_MPa,gas\ninf,CH4", "not a number"),
        ("T_K p_MPa gas\n280 CH4\n281 5 CH4", "row 2.*fewer cells"),
        ('p_MPa,gas,note\n5,CH4,"open\n6,CH4,b\n7,CH4,c', "quotation mark"),
        ('p_MPa,gas,note\n5,CH4,"open\n6,CH4,b', "quotation mark"),
        ("Compounds;T (K);p (kPa)\nCH4 + NaCl + H2O in Hydrate;275;5000", "names NaCl"),
        ("280,5\n281,6", "no header"),
        ("", "no header"),
        ("T_K,p_MPa\n", "no rows"),
        ("\x00\x01\x02 binary stuff", "neither text"),
        ("PK\x03\x04 broken", "not a workbook"),
    ],
)
def test_what_is_ambiguous_gets_a_message_with_the_files_name(write, text, message):
    with pytest.raises(hl.InputError, match=f"^points.csv.*{message}"):
        hl.read_table(write(text))


def test_options_settle_what_the_file_leaves_open(write):
    assert values(write("p_kPa\n1,924"), gas="O2", decimal=",")[0][1:3] == [0.001924, "O2=1"]
    with pytest.raises(hl.InputError, match="differs from --gas"):
        hl.read_table(write(PLAIN), gas="CO2")


def test_a_bad_row_is_reported_and_the_others_are_read(write):
    table = read(write("title\n\np_MPa,gas\n5,CH4\nfive,CH4\n6,CH5\n7,CO2"))
    assert sorted(table.problems) == [5, 6] and "Did you mean CH4" in table.problems[6]
    assert table.frame().p_MPa.tolist() == [5, 7] and len(table.cells) == 4


def test_a_file_past_the_limit_is_refused(write):
    with pytest.raises(hl.InputError, match="1,000,000 rows"):
        hl.read_table(write("p_MPa\n" + "5\n" * (2 * limits.MAX_ROWS)), gas="CH4")
