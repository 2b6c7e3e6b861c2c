"""Named formats and tables of sites, on synthetic files whose meaning is known."""

import pytest

import hydratelib as hl
from hydratekit.reader import read_cast

ODV = """//<MissingValueIndicators>-1e10</MissingValueIndicators>
//a comment with a "quotation mark
Cruise;Station;Latitude [degrees_north];Bot. Depth [m];Depth [m]:PRIMARYVAR;QF;Temperature [degC];QV:ODV
X;1;30;1500;0;0;15;0
;;;;300;0;9;1
;;;;600;0;25;8
;;;;900;0;-1e10;0
;;;;1500;0;3;0
"""
PANGAEA = """/* DATA DESCRIPTION:
Event(s):\tX-1 * LATITUDE: -30.5 * LONGITUDE: 10.0 * ELEVATION: -{seabed} m
*/
Depth water [m]\tTemp [°C] (second sensor)\tSal
0\t15\t35
300\t*9\t35
600\t?25\t35
1500\t3\t35
"""
SITES = "Site,Water depth (m),Bottom temperature (°C)"


@pytest.mark.parametrize(
    ("text", "latitude"), [(ODV, 30), (PANGAEA.format(seabed=1505), -30.5)], ids=["ODV", "PANGAEA"]
)
def test_a_format_drops_what_it_marks_as_bad(write, text, latitude):
    cast = read_cast(write(text, "cast.txt"))
    assert cast.depth.tolist() == [0, 300, 1500] and cast.T.tolist() == pytest.approx([288.15, 282.15, 276.15])
    assert cast.latitude == latitude and not cast.doubts


def test_the_elevation_of_a_pangaea_event_is_its_seabed(write):
    cast = read_cast(write(PANGAEA.format(seabed=3200), "cast.tab"))
    assert cast.deeper_seabed == 3200 and "3200 m" in cast.doubts[0]


@pytest.mark.parametrize(
    ("text", "options", "given"),
    [
        (f"{SITES}\nA,2000,3", [], {"gradient": 0.04}),
        (f"{SITES}\nA,2000,3", ["--gradient", "55 K/km"], {"gradient": 0.055}),
        (f"Gradient: 55 K/km\n{SITES}\nA,2000,3", [], {"gradient": 0.055}),
        (f"{SITES},BSR (mbsl)\nA,2000,3,2300", [], {"thickness": 300}),
        (f"{SITES},Latitude\nA,2000,3,80", [], {"gradient": 0.04, "latitude": 80}),
        (f"{SITES},Pore water salinity (g/kg)\nA,2000,3,60", [], {"gradient": 0.04, "pore_water": "seawater=0.06"}),
    ],
)
def test_a_site_gives_what_the_call_does(cli, write, text, options, given):
    status, table, _ = cli("zone", write(text), *options)
    site = hl.sediment_zone("CH4", water_depth=2000, T=276.15, **given)
    assert status == 0 and table.status[0] == site.status
    assert table.thickness_m[0] == pytest.approx(site.thickness, abs=0.051)
    assert table.gradient_K_per_km[0] == pytest.approx(1e3 * site.gradient, abs=0.0051)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"{SITES},Heat flow (mW/m2)\nA,2000,3,50", [], "needs the sediment's conductivity"),
        (f"{SITES},Gradient (K/km)\nA,2000,3,50", ["--gradient", "40 K/km"], "gives each site its own"),
        (f"{SITES},Salinity (psu)\nA,2000,3,35", ["--aqueous", "seawater=0"], "gives the salinity"),
        (f"{SITES},C2H6 (mol %)\nA,2000,3,5", [], "gives a gas"),
    ],
)
def test_a_table_of_sites_drops_nothing_in_silence(cli, write, text, options, message):
    status, table, err = cli("zone", write(text), *options)
    assert status == 2 and table is None and message in err
