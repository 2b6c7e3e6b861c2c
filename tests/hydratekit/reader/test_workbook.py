"""A workbook is read as it is shown, in memory that follows the cells that hold something."""

import datetime
import io
import re
import struct
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import hydratelib as hl
from hydratekit.reader import limits, read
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


def rewritten(content, change=lambda text: text, rename=lambda name: name):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), change(old.read(name).decode()))
    return buffer.getvalue()


def with_values(*values, calculated=False):
    """A sheet of two formulas, with these stored for them."""

    def change(text):
        for value in values:
            text = re.sub(r"<v ?/>|<v></v>", f"<v>{value}</v>", text, count=1)
        return text.replace('fullCalcOnLoad="1"', "") if calculated else text

    return rewritten(xlsx([HEAD, [50, "=C2*100"], [60, "=C3*100"]]), change)


def test_a_zero_is_no_value_unless_the_formulas_were_calculated(write):
    with pytest.raises(hl.InputError, match=r"row 2.*NOT CALCULATED.*\n.*row 3"):
        solutions(write, with_values(0, 0))
    assert solutions(write, with_values(0, 0, calculated=True)) == ["", ""]
    assert solutions(write, with_values(0, 30)) == ["", "MEG=0.3"]


def test_a_formula_of_the_old_format_with_no_value_is_not_blank(write):
    sheet = (book := xlwt.Workbook()).add_sheet("data")
    for place, value in enumerate([*HEAD, 50, xlwt.Formula("100*0.3")]):
        sheet.write(*divmod(place, 2), value)
    book.save(buffer := io.BytesIO())
    with pytest.raises(hl.InputError, match="NOT CALCULATED"):
        solutions(write, buffer.getvalue())


def test_parts_may_be_named_with_backslashes(write):
    content = rewritten(xlsx([HEAD, [50, 30], [60, 30]]), rename=lambda name: name.replace("/", "\\"))
    assert solutions(write, content) == DOSED


def rich(text, up):
    return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), up))


def old_rich():
    sheet, up = (book := xlwt.Workbook()).add_sheet("data"), xlwt.easyfont("escapement superscript")
    for place, value in enumerate([*HEAD, 50]):
        sheet.write(*divmod(place, 2), value)
    sheet.write_rich_text(1, 1, ["3", ("1", up)])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(*cells):
    style = '<s:style s:name="T1"><s:text-properties s:text-position="super 58%"/></s:style>'
    head = "".join(f"<t:table-cell><x:p>{name}</x:p></t:table-cell>" for name in HEAD)
    table = (
        f'<t:table t:name="a"><t:table-row>{head}</t:table-row><t:table-row>{"".join(cells)}</t:table-row></t:table>'
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        book.writestr("content.xml", f'<a xmlns:t="t" xmlns:o="o" xmlns:x="x" xmlns:s="s">{style}{table}</a>')
    return buffer.getvalue()


def xlsb(rows, merged=()):
    """The fewest records of [MS-XLSB]. A cell is a text, a number, "30%", "#N/A", or "3^1" with a raised end."""

    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        special = {"30%": (5, 1, struct.pack("<d", 0.3)), "#N/A": (3, 0, b"\x2a"), "3^1": (7, 0, bytes(4))}
        plain = (6, 0, text(value)) if isinstance(value, str) else (5, 0, struct.pack("<d", value))
        kind, style, content = special.get(value, plain)
        return record(kind, struct.pack("<2I", column, style) + content)

    sheet = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13)) + b"".join(cell(*each) for each in enumerate(row))
    sheet += record(146) + b"".join(record(176, struct.pack("<4I", *area)) for area in merged)
    styles = record(43, bytes(8)) + record(43, bytes(6) + b"\1\0") + record(617, struct.pack("<I", 2))
    styles += record(47, bytes(16)) + record(47, struct.pack("<2H", 0, 9) + bytes(12))
    strings = record(159, struct.pack("<2I", 1, 1)) + record(19, b"\1" + text("31") + struct.pack("<I2H", 1, 1, 1))
    parts = {"worksheets/sheet1": sheet, "styles": styles, "sharedStrings": strings}
    links = "".join(f'<Relationship Id="{name[:2]}" Type="/{name}" Target="{name}.bin"/>' for name in parts)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        names = record(156, bytes(8) + text("wo") + text("Points"))
        book.writestr("xl/workbook.bin", names + record(144) + record(132))
        book.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        for name, content in parts.items():
            book.writestr(f"xl/{name}.bin", content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        xlsx([HEAD, [50, rich("3", "1")]]),
        xlsx([HEAD, [50, rich("3", "a,b")]]),
        xlsx([["p (bar)", rich("MEG (wt %)", "2")], [50, 3]]),
        old_rich(),
        xlsb([HEAD, [50, "3^1"]]),
        ods(
            '<t:table-cell o:value="50"/><t:table-cell><x:p>3<x:span x:style-name="T1">1</x:span></x:p></t:table-cell>'
        ),
        "p (bar),MEG (wt %)\n50²,3¹⁾",
        "p (bar),aqueous\n5×10¹,3¹ wt% MEG",
    ],
    ids=["xlsx", "letters", "heading", "xls", "xlsb", "ods", "text", "power"],
)
def test_a_raised_digit_is_a_footnote(write, content):
    assert hl.read_table(write(content), gas="CH4")[["p_MPa", "aqueous"]].to_numpy().tolist() == [[5, "MEG=0.03"]]


def test_a_raised_digit_may_belong_to_a_formula_or_a_unit(write):
    rows = [["Component", "Mol %"], [rich("C1", "1"), 90], [rich("CO", "2"), 10]]
    assert gas_from_file(write(xlsx(rows))).only() == "CH4=0.9;CO2=0.1"
    assert hl.read_table(write(xlsx([[rich("p, kgf/cm", "2")], [100]])), gas="CH4").p_MPa.tolist() == [9.80665]


@pytest.mark.parametrize(
    ("cell", "message"),
    [('t:formula="=30" o:value="0"/>', "NOT CALCULATED"), ('o:value="30000"><x:p>30.0</x:p></t:table-cell>', "SCALED")],
)
def test_open_document_may_store_what_it_does_not_show(write, cell, message):
    with pytest.raises(hl.InputError, match=message):
        solutions(write, ods('<t:table-cell o:value="50"/>', f"<t:table-cell {cell}"))


def test_the_binary_format_is_read_as_shown(write):
    table = read(write(xlsb([HEAD, [50, "30%"], [60.5], [70, "#N/A"]], merged=[(1, 2, 1, 1)])), gas="CH4")
    assert table.frame().aqueous.tolist() == DOSED and table.frame().p_MPa.tolist() == [5, 6.05]
    assert list(table.problems) == [4]


def test_times_and_dates_pass_through(write):
    times = [datetime.time(8, 30), datetime.time(0), datetime.timedelta(hours=30), datetime.datetime(2020, 3, 2, 8)]
    table = hl.read_table(write(xlsx([["When", "p (bar)"], *([time, 50] for time in times)])), gas="CH4")
    assert table["when"].tolist() == ["08:30:00", "00:00:00", "30:00:00", "2020-03-02 08:00:00"]


def test_only_filled_rows_count_and_they_are_counted_before_they_are_parsed(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    rows = [["Rig 2"], HEAD, *[[50, 30]] * 3]
    assert len(solutions(write, xlsx(rows, formats={f"A{row}": "0%" for row in range(6, 20)}))) == 3
    cut_off = rewritten(xlsx([*rows, [50, 30]]), lambda text: text.replace("<sheetData>", "<sheetData><<"))
    with pytest.raises(hl.InputError, match="rows, which is the limit"):
        solutions(write, cut_off)
