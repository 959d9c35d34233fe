"""Results kept on disk, for one shot or a whole archive, with the corrections that people make.

Within analysis, it imports the pipeline and its stages. It reaches the reports through result.drawing.
"""

from .batch import analyse_archive
from .corrections import read_corrections, write_corrections
from .processing import analyse_stored

__all__ = ["analyse_archive", "analyse_stored", "read_corrections", "write_corrections"]
