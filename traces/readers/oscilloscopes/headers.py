"""RigolWFM's parsers of headers.

They are used without the library's own readers, which call every unit volts and round the values to single precision.
"""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from runpy import run_path
from typing import Any

from ....rigs.extras import require


def parsed(data: bytes, module: str, kind: str) -> Any:
    """`module` is the library's, such as "lecroy_2_3_le_trc"."""
    stream = require("kaitaistruct", "scopes", f"reading {kind} files").KaitaiStream(io.BytesIO(data))
    return _parser(module, kind)(stream)


@cache
def _parser(module: str, kind: str) -> Any:
    """Each parser is one file, which is run alone: importing the package would take a second to start pyplot."""
    name, package = module.title().replace("_", ""), find_spec("RigolWFM")
    if package and package.origin and (path := Path(package.origin).with_name(f"{module}.py")).is_file():
        return run_path(str(path))[name]
    return getattr(require(f"RigolWFM.{module}", "scopes", f"reading {kind} files"), name)
