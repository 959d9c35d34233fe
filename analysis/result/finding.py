"""The base of everything that an analysis reports."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Basis = Literal["measured", "inferred", "manual"]


class Finding(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, defer_build=True)
