"""Random tables and gas analyses, each written in a random mix of the forms that people use.

The amounts are converted here, forwards and with molar masses of their own, so the reader is not tested by itself.
"""

import csv
import io
from dataclasses import dataclass

import openpyxl

M = {"CH4": 16.0425, "C2H6": 30.069, "C3H8": 44.0956, "CO2": 44.0095, "N2": 28.0134, "H2S": 34.081}
M |= {"NaCl": 58.443, "KCl": 74.551, "MEG": 62.068, "methanol": 32.042, "H2O": 18.015}
NAMES = {
    "CH4": ["Methane", "C1", "CH₄"], "C2H6": ["Ethane", "C2"], "C3H8": ["PROPANE", "C3"], "CO2": ["Carbon dioxide"],
    "N2": ["Nitrogen", "N₂"], "H2S": ["Hydrogen sulphide"], "NaCl": ["Sodium chloride"], "KCl": [],
    "MEG": ["Ethylene glycol"], "methanol": ["MeOH", "Methanol"],
}  # fmt: skip
PRESSURES = {  # MPa a unit, and the zero
    "MPa": (1, 0), "kPa": (1e-3, 0), "bar": (0.1, 0), "barg": (0.1, 0.101325), "psia": (0.006894757, 0),
    "psig": (0.006894757, 0.101325), "atm": (0.101325, 0), "kgf/cm²": (0.0980665, 0),
}  # fmt: skip
TEMPERATURES = {"K": (1, 0), "°C": (1, 273.15), "deg F": (5 / 9, 459.67 * 5 / 9)}
BYSTANDERS = {
    ("Run", ""): ["A1", "B 2", "7"], ("t", "s"): ["0", "60"], ("Depth", "m"): ["1200", "85"],
    ("Remark", ""): ["", "slow, then fast", "new cell"], ("Valve opening", "%"): ["35", "100"],
    ("Date", ""): ["2024-05-01"], ("Pressure drop", "bar"): ["2", "3"],
}  # fmt: skip


@dataclass
class Point:
    T: float
    p: float
    gas: dict
    aqueous: dict


@dataclass
class Column:
    name: str
    unit: str
    cells: list  # numbers or texts
    group: str = ""


def some_gas(random, names):
    gas = {name: random.choice([0, *[random.uniform(0.001, 0.008 if name == "H2S" else 0.08)] * 4]) for name in names}
    return {"CH4": 1 - sum(gas.values())} | gas


def some_points(random):
    gases = random.sample(["C2H6", "C3H8", "CO2", "N2", "H2S"], random.randint(0, 4))
    solutes = random.sample(["NaCl", "KCl", "MEG", "methanol"], random.randint(0, 2))
    return [
        Point(
            random.uniform(262, 295),
            random.uniform(1, 40),
            some_gas(random, gases),
            {name: random.choice([0, *[random.uniform(0.02, 0.2)] * 4]) for name in solutes},
        )
        for _ in range(random.randint(1, 5))
    ]


def spell(random, name):
    return random.choice([name, *NAMES[name]])


def gas_in(unit, gas):
    if unit in ("wt %", "mass fraction"):
        gas = {name: y * M[name] / sum(y * M[name] for name, y in gas.items()) for name, y in gas.items()}
    return {name: y * (100 if "%" in unit else 1) for name, y in gas.items()}


def solute_in(unit, name, w):
    water = 1 - sum(w.values())
    moles = water / M["H2O"] + sum(share / M[other] for other, share in w.items())
    by_mole = {"mol/kg": 1000 / water, "mol %": 100 / moles, "mole fraction": 1 / moles}
    by_mass = {"wt %": 100, "% w/w": 100, "mass fraction": 1, "g/kg": 1e3, "ppm": 1e6, "mg/kg": 1e6}
    return w[name] * (by_mole[unit] / M[name] if unit in by_mole else by_mass[unit])


def absent(random, value):
    return value or random.choice([0, 0, "n.d.", "-", "<0.0001"])


def _gas_columns(random, points):
    unit = random.choice(["mol %", "mole fraction", "vol %", "wt %", "mass fraction"])
    gases = [gas_in(unit, point.gas) for point in points]
    if random.random() < 0.25:
        return [Column("Gas", unit, [";".join(f"{name}={y:.7f}" for name, y in gas.items()) for gas in gases])]
    columns = [Column(spell(random, n), unit, [absent(random, gas[n]) for gas in gases], "Gas") for n in gases[0]]
    if "H2S" in gases[0] and unit[:3] in ("mol", "vol") and random.random() < 0.6:
        columns[list(gases[0]).index("H2S")] = Column("H2S", "ppm", [point.gas["H2S"] * 1e6 for point in points])
    total = Column("Total", unit, [sum(gas.values()) for gas in gases])
    return columns + [total] * (random.random() < 0.3)


def _solute_columns(random, points):
    names = list(points[0].aqueous)
    units = ["wt %", "% w/w", "mass fraction", "g/kg", "ppm", "mg/kg", "mol/kg", "mol %", "mole fraction"]
    unit = random.choice(units)
    if len(names) == 1 and random.random() < 0.4:
        amounts = [solute_in(unit, names[0], point.aqueous) for point in points]
        named = [spell(random, names[0]) if amount else "none" for amount in amounts]
        return [Column("Inhibitor", "", named), Column("Concentration", unit, amounts)]
    if names and random.random() < 0.2:
        texts = [" + ".join(f"{100 * w:.6f} wt% {n}" for n, w in p.aqueous.items() if w) or "water" for p in points]
        return [Column("Solution", "", texts)]
    columns = []
    for name in names:
        amounts = [absent(random, solute_in(unit, name, point.aqueous)) for point in points]
        columns.append(Column(spell(random, name), unit, amounts, "Solution"))
        unit = random.choice([unit, *units]) if random.random() < 0.3 else unit
    return columns


def _state_column(random, names, units, values):
    unit = random.choice(list(units))
    cells = [(value - units[unit][1]) / units[unit][0] for value in values]
    if (style := random.choice([None, None, None, "{:.5f} ± 0.02", "{:.5f}(3)", "{:.6e}"])) is not None:
        cells = [Printed(style.format(cell)) for cell in cells]
    return Column(random.choice(names), unit, cells)


class Printed(str):
    """A number as text, which takes the file's decimal mark."""


def _header(random, columns):
    style = random.choice(["{} ({})", "{} [{}]", "{} / {}", "{}, {}", "units row", "groups"])
    if style == "units row":
        return [[column.name for column in columns], [column.unit for column in columns]]
    plain = [(style if "{" in style else "{} ({})").format(c.name, c.unit) if c.unit else c.name for c in columns]
    if style != "groups":
        return [plain]
    groups = [f"{c.group} ({c.unit})" if c.group else "" for c in columns]
    top = [group if group != before else "" for group, before in zip(groups, ["", *groups], strict=False)]
    return [top, [c.name if c.group else text for c, text in zip(columns, plain, strict=True)]]


def some_table(random, points):
    """One table or two, the second with units and an order of its own."""
    rows = [["Hydrate tests, rig 2"], []] * (random.random() < 0.3)
    cut = random.randint(1, len(points)) if random.random() < 0.3 else len(points)
    for part in filter(None, (points[:cut], points[cut:])):
        groups = [
            [_state_column(random, ["T", "Temperature", "Temp."], TEMPERATURES, [point.T for point in part])],
            [_state_column(random, ["p", "P", "Pressure", "Line pressure"], PRESSURES, [point.p for point in part])],
            _gas_columns(random, part),
            _solute_columns(random, part),
        ]
        for key in random.sample(list(BYSTANDERS), random.randint(0, 2)):
            groups.append([Column(*key, [random.choice(BYSTANDERS[key]) for _ in part])])
        random.shuffle(groups)
        columns = [column for group in groups for column in group]
        rows += [*_header(random, columns), *map(list, zip(*(column.cells for column in columns), strict=True))]
        rows += [[]] * random.randint(0, 2)
    return rows + [["# checked twice"]] * (random.random() < 0.2)


def some_report(random, gas):
    """Components down the rows."""
    units = random.sample(["Mol %", "mole fraction", "wt %", "vol %"], random.randint(1, 2))
    amounts = [gas_in(unit, gas) for unit in units]
    extra = random.choice([[], ["MW"], ["Uncertainty"], ["Method"]])
    beside = {"MW": M.get, "Uncertainty": lambda name: 0.01, "Method": lambda name: "ISO 6974"}
    rows = [["Certificate of analysis"], ["Sample pressure:", 52.5, "barg"], []] * (random.random() < 0.5)
    rows.append([random.choice(["Component", "Compound", ""]), *units, *extra])
    for name in random.sample(list(gas), len(gas)):
        own = [absent(random, column[name]) for column in amounts]
        rows.append([spell(random, name), *own, *(beside[key](name) for key in extra)])
    rows += [["Total", *(sum(column.values()) for column in amounts)]] * (random.random() < 0.6)
    return rows + [[], ["Relative density", 0.64], ["Gross heating value", 41.2]] * (random.random() < 0.5)


def as_bytes(random, rows):
    """As a workbook, or as text with any delimiter, decimal mark and encoding."""
    if random.random() < 0.15:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([str(cell) if isinstance(cell, str) else cell for cell in row])
        book.save(buffer := io.BytesIO())
        return buffer.getvalue()
    delimiter, mark = random.choice([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("|", ".")])
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=random.choice(["\n", "\r\n"]))
    width = max(map(len, rows)) * random.randint(0, 1)
    for row in rows:
        cells = [Printed(f"{cell:.8g}") if isinstance(cell, float) else cell for cell in row]
        cells = [cell.replace(".", mark) if isinstance(cell, Printed) else cell for cell in cells]
        writer.writerow(cells + [""] * (width - len(cells)))
    return text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
