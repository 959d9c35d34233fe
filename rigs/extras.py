"""Libraries that the plain install leaves out."""

import importlib
import importlib.util
import sys
from types import ModuleType

from .errors import VentlabError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a library of an extra, or say how to install it. `purpose` is, for example, "reading MDF files"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise VentlabError(
            f"{purpose} needs the {extra} extra, which is not installed ({error}). "
            f"Run {_install_command(extra)} to add the libraries of ventlab[{extra}]."
        ) from error


def _install_command(extra: str) -> str:
    """Names this Python and the libraries themselves, so it works in any folder, however ventlab was installed."""
    from importlib.metadata import PackageNotFoundError, requires

    try:
        requirements = [line.partition(";") for line in requires("ventlab") or ()]
    except PackageNotFoundError:
        requirements = []
    libraries = [name.strip() for name, _, marker in requirements if f'extra == "{extra}"' in marker]
    wanted = " ".join(f'"{library}"' for library in libraries or [f".[{extra}]"])
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    if importlib.util.find_spec("pip"):
        return f"{python} -m pip install {wanted}"
    return f"uv pip install --python {python} {wanted}"  # uv makes environments that have no pip
