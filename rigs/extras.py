"""Libraries that the plain install leaves out."""

import importlib
from types import ModuleType

from .errors import VentlabError


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a library of an extra, or say how to install it. `purpose` is, for example, "reading MDF files"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise VentlabError(
            f"{purpose} needs the {extra} extra, which is not installed ({error}). "
            f'In ventlab\'s folder, run: python -m pip install ".[{extra}]". '
            f'The extra is also part of ".[all]".'
        ) from error
