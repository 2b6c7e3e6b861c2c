"""A workbook is read as it is shown, in memory that follows the cells that hold something."""

import io
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlwt

import hydratelib as hl
from hydratekit.reader import read
from hydratekit.reader.laboratory import gas_from_file

HEAD = ["p (bar)", "MEG (wt %)"]
DOSED = ["MEG=0.3", "MEG=0.3"]


def xlsx(rows, merged=(), formats=None, cells=None, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in (cells or {}).items():
        book.active[place] = value
    for place, text in (formats or {}).items():
        book.active[place].number_format = text
    for area in merged:
        book.active.merged_cells.add(area)
    if change:
        change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def solutions(write, content, **options):
    return hl.read_table(write(content, "a.xlsx"), gas="CH4", **options).aqueous.tolist()


@pytest.mark.parametrize(
    "content",
    [
        xlsx([HEAD, [50, 30], [60]], ["B2:B3"]),
        xlsx([["Rig 2"], HEAD, [50, 30], [60, 30]], ["A1:B1"]),
        xlsx([["p (bar)", "Solution (wt %)"], [None, "MEG", "NaCl"], [50, 30, 0], [60, 30, 0]], ["A1:A2", "B1:C1"]),
        xlsx([["p (bar)", "Inhibitor", "wt %"], [50, "MEG", 30], [60]], ["B2:B3", "C2:C3"]),
        xlsx([HEAD, [50, 0.3], [60, 30]], formats={"B2": "0.0%"}),
        xlsx([["p (bar)", "MEG (mass fraction)"], [50, 0.3], [60, 0.3]], formats={"B2": "0%"}),
        xlsx([HEAD, [50, 30], [60, 30]], formats={"B2": '0" %"', "B3": "0\\%"}),
        xlsx([["p", "MEG"], [50, 30], [60, "30 wt%"]], formats={"A2": '0" bar"', "A3": '0" bar"', "B2": '0" wt%"'}),
    ],
    ids=["merged", "title", "header", "named", "per cent", "fraction", "sign only", "units"],
)
def test_cells_are_read_as_shown(write, content):
    assert solutions(write, content) == DOSED


@pytest.mark.parametrize("value", ["#N/A", "#DIV/0!", "#REF!", "=A2*0.6"])
def test_an_error_or_a_formula_with_no_value_is_not_zero(write, value):
    with pytest.raises(hl.InputError, match=r"row 3, column 'MEG \(wt %\)'.*spreadsheet's error"):
        solutions(write, xlsx([HEAD, [50, 30], [60, value]]))


def test_the_old_format_is_read_as_shown(write):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, (p, MEG) in enumerate([HEAD, [50, None], [60, None], [70, None]]):
        sheet.write(row, 0, p)
        if MEG:
            sheet.write(row, 1, MEG)
    sheet.write_merge(1, 2, 1, 1, 0.3, xlwt.easyxf(num_format_str="0%"))
    sheet.row(3).set_cell_error(1, "#N/A!")
    book.save(buffer := io.BytesIO())
    table = read(write(buffer.getvalue(), "a.xls"), gas="CH4")
    assert table.frame().aqueous.tolist() == DOSED and list(table.problems) == [4]


def test_open_document_is_read_as_shown(write):
    rows = [
        "<t:table-cell><x:p>p (bar)</x:p></t:table-cell><t:table-cell><x:p>MEG (wt %)</x:p></t:table-cell>",
        '<t:table-cell o:value="50"/><t:table-cell o:value-type="percentage" o:value="0.3" t:number-rows-spanned="2"/>',
        '<t:table-cell o:value="60"/><t:covered-table-cell/><t:table-cell t:number-columns-repeated="16000"/>',
    ]
    body = "".join(f"<t:table-row>{row}</t:table-row>" for row in rows)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        book.writestr("content.xml", f'<a xmlns:t="t" xmlns:o="o" xmlns:x="x"><t:table t:name="a">{body}</t:table></a>')
    assert solutions(write, buffer.getvalue()) == DOSED


def test_a_hidden_row_is_read_with_a_note_and_a_sheet_may_name_a_solute(write):
    rows = [["p (bar)"], [50], [60]]
    hidden = xlsx(rows, change=lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    with pytest.warns(UserWarning, match="hides row 3"):
        assert solutions(write, hidden) == ["", ""]
    named = xlsx(rows, change=lambda book: setattr(book.active, "title", "30 wt% MEG"))
    with pytest.warns(UserWarning, match=r"sheet 30 wt% MEG.*--aqueous"):
        solutions(write, named)
    assert solutions(write, named, aqueous="MEG=0.3") == DOSED


def test_a_solute_on_another_sheet_gets_a_note(write):
    content = xlsx([["p (bar)"], [50]], change=lambda book: book.create_sheet("Notes").append(["All in 30 wt% MEG"]))
    with pytest.warns(UserWarning, match="sheet Notes.*names a solute"):
        solutions(write, content)


def test_a_report_in_per_cent_format(write):
    rows = [["Component", "Mol %"], ["Methane", 0.9], ["Propane", 0.1], ["Total", 1]]
    content = xlsx(rows, formats=dict.fromkeys(["B2", "B3", "B4"], "0.00%"))
    assert gas_from_file(write(content, "a.xlsx")).only() == "CH4=0.9;C3H8=0.1"


@pytest.mark.parametrize(
    "extra", [{"cells": {"XFD1048576": "x"}}, {"formats": {"XFD1048576": "0%"}}, {"merged": ["D1:XFD1048576"]}]
)
def test_a_far_cell_takes_no_memory(write, extra):
    content = xlsx([HEAD, [50, 30], [60, 30]], **extra)
    solutions(write, content)  # so that imports are not counted
    tracemalloc.start()
    try:
        assert solutions(write, content) == DOSED
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
