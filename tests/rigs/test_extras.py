import json

import pytest

from ventlab.rigs import VentlabError
from ventlab.rigs.extras import require


def test_an_installed_library_is_returned():
    assert require("json", "video", "reading films") is json


def test_a_missing_library_gives_the_install_command():
    with pytest.raises(VentlabError, match=r'reading films needs the video extra.*pip install "\.\[video\]"'):
        require("a_library_that_nobody_has", "video", "reading films")
