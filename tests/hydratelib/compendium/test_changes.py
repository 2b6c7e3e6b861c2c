import matplotlib
import numpy as np
import pytest

from hydratelib.compendium.changes import same
from hydratelib.compendium.report import Report
from hydratelib.compendium.style import panels


@pytest.mark.parametrize(
    "name, old, new, expected",
    [
        ("a.csv", "T_K,x\n273.15,1.2\n", "T_K,x\n273.16,1.199\n", True),
        ("a.csv", "273.15", "273.17", False),
        ("a.csv", "1.2", "1.3", False),
        ("a.csv", "12340.0,-0.0,1e-05", "12350.0,0.0,9.999e-06", True),
        ("a.csv", "1.0,reproduced", "0.0,reproduced", False),
        ("a.csv", "1.364e-10", "1.464e-10", False),
        ("a.csv", "1.234,", "-1.234,", False),
        ("a.csv", "1.5,holds", "1.5,fails", False),
        ("a.csv", "1.5\n", "1.5\n2.5\n", False),
        ("a.txt", "Off by +0.00 K at 17.3365871 Å.", "Off by -0.00 K at 17.3365902 Å.", True),
        ("a.txt", "1234 points", "1235 points", False),
        ("a.json", '{"a": [0.5, 1e-10], "b": 3665.561737}', '{"a": [0.5, 0.0], "b": 3665.561801}', True),
        ("a.json", '{"a": [0.5, 0.001]}', '{"a": [0.5, 0.002]}', False),
        ("a.json", '{"a": 0.5, "b": 1e-10}', '{"a": 0.5, "b": 2e-10}', False),
        ("a.json", '{"version": 1}', '{"version": 2}', False),
        ("a.json", "<<<<<<< HEAD", "{}", False),
    ],
)
def test_text_differs_only_beyond_the_tolerance(tmp_path, name, old, new, expected):
    (tmp_path / f"old_{name}").write_text(old, encoding="utf-8")
    (tmp_path / name).write_text(new, encoding="utf-8")
    assert same(tmp_path / f"old_{name}", tmp_path / name) is expected


def draw(folder, shift=0.0, label="at 273.15 K", **style):
    figure, axes = panels(height=1.5)
    x = np.linspace(0, 1, 30)
    axes.plot(x, x**2 + shift * np.sin(40 * x), **{"marker": "o", "color": "#0072b2", "alpha": 0.9} | style)
    axes.set(title=label, xticks=[0, 1], yticks=[0, 1])
    Report("", folder).figure("a", figure, "")
    return folder


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return draw(tmp_path_factory.mktemp("stored"))


@pytest.mark.parametrize(
    "change",
    [{"shift": 2e-3}, {"label": "at 273.16 K"}, {"color": "#0072bb"}, {"alpha": 0.87}, {"lw": 1.35}, {"marker": "s"}],
    ids=str,
)
def test_a_figure_changes_with_its_numbers_labels_and_style(stored, tmp_path, change):
    draw(tmp_path, **change)
    assert not same(stored / "a.pdf", tmp_path / "a.pdf")
    assert not same(stored / "a.png", tmp_path / "a.png")


def test_a_figure_stays_through_noise_unless_it_is_damaged(stored, tmp_path):
    draw(tmp_path, shift=5e-5)
    for name in ("a.pdf", "a.png"):
        content = (tmp_path / name).read_bytes()
        assert content != (stored / name).read_bytes() and same(tmp_path / name, stored / name)
        (tmp_path / name).write_bytes(content[:-200])
        assert not same(tmp_path / name, stored / name)


def test_our_style_leaves_the_users_settings_alone(tmp_path):
    before = dict(matplotlib.rcParams)
    axes = panels()[1]
    draw(tmp_path)
    assert dict(matplotlib.rcParams) == before
    assert axes.plot([0, 1])[0].get_linewidth() == 1.3 and not axes.set_title("$5 or $6").get_parse_math()
