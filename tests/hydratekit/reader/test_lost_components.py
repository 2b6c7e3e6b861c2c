"""A guest that a report states anywhere is read, stops the run or raises a doubt. A limit does none of these."""

import io

import openpyxl
import pytest

import hydratelib as hl
from hydratekit.reader import gas_from_file

LIST = "Component,Mol %,Remark\nMethane,97\nEthane,3\n"
TOTAL = LIST + "Total,100\n"


def complaint(path):
    try:
        return " ".join(gas_from_file(path).doubts)
    except hl.InputError as error:
        return str(error)


@pytest.mark.parametrize(
    "text",
    [
        'Component,Mol %\n"H2S\nby tube",0.5\nMethane,96.5\nEthane,3',
        "Component,Mol %\nH2S by GC-SCD,0.5\n\nMethane,96.5\nEthane,3",
        TOTAL + "H2S (stain),0.5",
        TOTAL + "Max. H2S,2",
        TOTAL + "H2S maximum (ppm),900",
        TOTAL + "Highest H2S was up to 2 mol %",
        TOTAL + "H2S ranged over 1-2 %",
        TOTAL + "H2S range: 1-2 %",
        TOTAL + "H2S under flowing conditions: 2 %",
        TOTAL + "H2S exceeds the limit: 2 mol %",
        TOTAL + "H2S 2 mol % (spec 4 ppm)",
        TOTAL + "H2S out of spec at 900 ppm",
        TOTAL + "Spec 4 ppm H2S; measured 900 ppm",
        TOTAL + "H2S (mol %): 2",
        TOTAL + "H2S was smelt at the separator in the second flow period and came to 2 mol %",
        LIST + "Field test gave 2 % H2S\nTotal,100",
        LIST + "Total,100,without 2 % H2S",
        LIST + "H2S,n.d.,the tube gave 900 ppm\nTotal,100",
        "Sour well with 2 % H2S\nSample,Methane,Ethane\nA,97,3",
        "Sample,Methane,Ethane\nA,97,3\nSour well with 2 % H2S",
        "Sample,Methane,Ethane,Remark\nA,97,3,also 2 % H2S",
    ],
)
def test_a_stated_guest_is_not_lost(write, text):
    assert "H2S" in complaint(write(text))


@pytest.mark.parametrize(
    "remark",
    [
        "Method valid for H2S up to 5 %",
        "Sales specification: CO2 max 2 %; H2S max 100 ppm",
        "H2S below 100 ppm",
        "H2S: detection limit 100 ppm",
        "H2S not measured. The results are given at a level of confidence of 95 %",
        "CO2 limit,2",
        "Methane number,78",
        "CO2 emission factor,56.1",
        "Max. pressure,70",
        "Max. H2S 4 ppm",
    ],
)
def test_a_limit_or_a_property_is_passed_over(write, remark):
    assert complaint(write(TOTAL + remark)) == ""


@pytest.mark.parametrize(
    ("rows", "guest"),
    [
        ("Hydrogen,1\nsulfide", "H2S"),
        ("Hydrogen\nsulfide,1", "H2S"),
        ("iso-\nButane,1", "i-C4H10"),
        ('"Carbon\ndioxide",1', "CO2"),
        ("Hydrogen,1\nHelium", "H2"),
    ],
)
def test_a_name_may_wrap(write, rows, guest):
    assert f"{guest}=0.01" in gas_from_file(write(f"Component,Mol %\n{rows}\nMethane,96\nEthane,3")).only().split(";")


def test_a_sheet_of_notes_is_heeded(write):
    book = openpyxl.Workbook()
    for row in (["Component", "Mol %"], ["Methane", 97], ["Ethane", 3]):
        book.active.append(row)
    book.create_sheet("Notes").append(["The well also gave 2 % H2S"])
    book.save(buffer := io.BytesIO())
    assert "H2S" in complaint(write(buffer.getvalue(), "a.xlsx"))


def test_the_remedy_clears_a_remark(write, cli):
    path = write(LIST + "Total,100,without 2 % H2S")
    assert cli("predict", path, "--pressure", "50 bar", "--ignore", "without 2 % H2S")[1].status.tolist() == ["ok"]
