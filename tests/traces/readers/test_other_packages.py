"""Readers that another package adds."""

import pytest

from support.saved_ways import CLEAN, assert_is_the_shot, saved
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot
from ventlab.traces.folders import find_shots
from ventlab.traces.readers.other_packages import installed_readers

READER = """
import numpy as np
from ventlab.traces import Channel

def recognises(head):
    return head.startswith(b"ACME")

def read(data):
    yield Channel("PT1", np.frombuffer(data, "<i2", offset=4), "kPa", interval_s=1e-4, scale=(0, 0.5))
"""


def test_an_added_reader_serves_files_and_folders_and_a_broken_one_stops_nothing(
    tmp_path, monkeypatch, request, caplog
):
    saved(tmp_path, READER, "site/acme_reader.py")
    saved(tmp_path, "Name: acme\nVersion: 1\n", "site/acme-1.dist-info/METADATA")
    points = "[ventlab.readers]\nabsent = no_such_module\nacme = acme_reader\n"
    saved(tmp_path, points, "site/acme-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path / "site")
    installed_readers.cache_clear()
    request.addfinalizer(installed_readers.cache_clear)

    path = saved(tmp_path, b"ACME\2\0\6\0", "shots/a.acme")
    assert find_shots([path.parent]) == [(path,)]
    shot = load_shot(path)
    assert (shot["PT1"].values.tolist(), shot.sources[0].format) == ([1, 3], "acme")
    assert 'reader "absent" failed' in caplog.text
    assert_is_the_shot(load_shot(saved(tmp_path, CLEAN)))
    with pytest.raises(VentlabError, match='the added reader "acme" failed'):
        load_shot(saved(tmp_path, b"ACME\2"))
