"""What a file's name says of it. Only its content tells its format."""

from pathlib import PurePath

SPARE_COPIES = (".bak", ".tmp")
STRUCTURED = (".json", ".jsonl", ".xml")  # nearly always settings or results
# A file with one of these is a shot even if it cannot be read, so that its failure is seen.
TRACES = (".csv", ".tsv", ".asc", ".dat", ".raw", ".tdms", ".lvm", ".mat", ".xlsx", ".xls", ".parquet")

_DOCUMENTS = ".html .htm .md .rst .tex .pdf .doc .docx .odt .rtf .ppt .pptx .odp"
_PICTURES = ".png .jpg .jpeg .gif .bmp .tif .tiff .svg .eps .webp .avi .mp4 .mov .mkv .cine"
_PROGRAMS = ".py .pyc .ipynb .m .vi .sh .bat .exe .dll .lnk .css .js"
_SETTINGS = ".toml .yaml .yml .ini .cfg .set .tdms_index .partial .journal .lock"
_NO_TRACES = frozenset([*f"{_DOCUMENTS} {_PICTURES} {_PROGRAMS} {_SETTINGS}".split(), *SPARE_COPIES, *STRUCTURED])


def is_hidden(name: PurePath) -> bool:
    """Hidden files, Excel's lock files and Windows' thumbnails."""
    return name.name.startswith((".", "~$")) or name.name.lower() == "thumbs.db"


def is_plainly_no_trace(name: PurePath) -> bool:
    """By its name alone: settings, documents, pictures and hidden files."""
    return is_hidden(name) or name.suffix.lower() in _NO_TRACES
