import errno
import sys
from pathlib import Path

import pytest

from ventlab.rigs import VentlabError
from ventlab.traces import safe_write
from ventlab.traces.safe_write import write_error, write_whole


@pytest.fixture
def held_open(tmp_path, monkeypatch):
    """A file that Windows refuses to replace so many times."""
    monkeypatch.setattr(safe_write, "_WINDOWS", True)
    monkeypatch.setattr(safe_write, "_PAUSES_S", (0, 0, 0))
    path, replace = tmp_path / "results.csv", Path.replace
    path.write_bytes(b"old")

    def hold(times):
        refusals = [PermissionError(errno.EACCES, "Access is denied")] * times

        def refuse(source, target):
            if refusals:
                raise refusals.pop()
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", refuse)
        return path

    return hold


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(held_open):
    path = held_open(3)
    write_whole(path, b"new", replace=True)
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_kept_and_named(held_open):
    path = held_open(4)
    with pytest.raises(VentlabError, match=r"results\.csv: cannot be written.*Close it"):
        write_whole(path, b"new", replace=True)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"old"]


def test_a_file_that_is_really_open_is_whole_afterwards(tmp_path):
    path = tmp_path / "results.csv"
    path.write_bytes(b"old")
    with path.open("rb"):
        if sys.platform == "win32":
            with pytest.raises(VentlabError, match="Close it"):
                write_whole(path, b"new", replace=True)
        else:
            write_whole(path, b"new", replace=True)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old" if sys.platform == "win32" else b"new"]


def test_a_path_too_long_for_windows_is_called_that(tmp_path, monkeypatch):
    monkeypatch.setattr(safe_write, "_WINDOWS", True)
    missing = FileNotFoundError(errno.ENOENT, "No such file or directory")
    assert "shorter folder" in str(write_error(tmp_path / ("a" * 260), missing))
    assert "shorter folder" not in str(write_error(Path("/a"), missing))
