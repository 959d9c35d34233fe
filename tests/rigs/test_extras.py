import importlib.util
import json
import sys

import pytest

from ventlab.rigs import VentlabError
from ventlab.rigs.extras import require


def test_an_installed_library_is_returned():
    assert require("json", "video", "reading films") is json


@pytest.mark.parametrize(("has_pip", "installer"), [(True, " -m pip install"), (False, "uv pip install --python")])
def test_a_missing_library_gives_a_command_that_needs_no_copy_of_the_source(monkeypatch, has_pip, installer):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: has_pip)
    with pytest.raises(VentlabError, match=r'reading films needs the video extra.* "av>=\d+" to add') as refusal:
        require("a_library_that_nobody_has", "video", "reading films")
    assert installer in str(refusal.value)
    assert sys.executable in str(refusal.value)
