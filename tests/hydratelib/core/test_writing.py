import os

import pytest

from hydratelib import InputError
from hydratelib.core.writing import writable, write_whole


@pytest.fixture(autouse=True)
def place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").write_text("kept")
    (tmp_path / "loop").symlink_to("loop")
    os.mkfifo("pipe")


@pytest.mark.parametrize(
    "path",
    [".", "", "..", "folder", "new/", "-", "absent/fit.json", "file/fit.json", "loop", "pipe", "a\0b", "x" * 300],
)
def test_an_odd_place_for_a_file_is_refused_and_left_alone(path):
    with pytest.raises(InputError, match="cannot be written"):
        writable(path)
    assert sorted(os.listdir()) == ["file", "folder", "loop", "pipe"]


@pytest.mark.parametrize("path", ["file", "file/results", "pipe", "loop", "a\0b", "x" * 300])
def test_an_odd_place_for_a_folder_is_refused(path):
    with pytest.raises(InputError, match="cannot be written"):
        writable(path, folder=True)


def test_a_folder_need_not_exist_and_is_not_made():
    assert not writable("new/results", folder=True).parent.exists()


def test_a_link_is_followed_and_the_longest_name_is_written(tmp_path):
    (link := tmp_path / "link").symlink_to("file")
    write_whole(link, "new")
    assert link.is_symlink() and (tmp_path / "file").read_text() == "new"
    write_whole(longest := tmp_path / ("x" * 255), b"new")
    assert longest.read_text() == "new"
