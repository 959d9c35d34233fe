"""Binary files that ventlab cannot read: what each is called, and the way out."""

import re

from ...rigs.text import decode, wide_encoding

_EXPORT = "Export it as CSV from the program or instrument that made it."
_UNPACK = "Unpack it first, or pack the traces as .zip."
_NO_TRACE = "Name the file that holds the samples."
# What a file starts with, what it then is, and what to do.
_KNOWN = (
    (rb"%WDF", "a Yokogawa WDF file", "Save it as CSV, from the instrument or from Xviewer."),
    (rb"\$Common\r?\n", "a Graphtec GBD file", "Convert it to CSV in Graphtec's program."),
    (rb"AG(?:01|03|10)[^ -~]|AG10.{4}[\x01-\x40]\0\0\0", "a Keysight .bin waveform", "Save it as HDF5 or CSV."),
    (rb"RG0\d.{0,8}\0|\xa5\xa5[\0\x38\xa4]|\x01\xff\xff\xff", "a Rigol waveform", "Save it as CSV on the instrument."),
    (rb":?LLWFM", "an early Tektronix waveform", "Save it as .isf or CSV."),
    (rb"CPYU?A ", "an Origin project", "Export the worksheet as CSV."),
    (rb"RSRC\r\n", "a LabVIEW program", _NO_TRACE),
    (rb"RIFF.{4}WAVE", "a WAV sound file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF 3 file", "Save it as NetCDF 4, which is HDF5, or as CSV."),
    (rb"\x0e\x03\x13\x01", "an HDF4 file", "Convert it to HDF5 with h4toh5."),
    (rb"\x93NUMPY", "a NumPy array", "Save it with numpy.savetxt, with a heading for each column."),
    (rb"ARROW1|FEA1", "an Arrow or Feather table", "Save it as Parquet."),
    (rb"\x80[\x02-\x05][\x95c}\](]", "a Python pickle", "Save the table as Parquet or CSV."),
    (rb"SQLite format 3\0", "an SQLite database", "Export the table as CSV."),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ\0|\x28\xb5\x2f\xfd", "a file packed with bzip2, xz or zstd", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"\x1f\x8b\x08|PK(?:\x03\x04|\x05\x06)", "an archive inside an archive", "Unpack the outer one first."),
    (rb"%PDF-", "a PDF document", _NO_TRACE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", _NO_TRACE),
    (rb"RIFF.{4}AVI |\0\0\0.ftyp", "a film", "Give it to ventlab video."),
)
_SIGNATURES = re.compile(b"|".join(b"(%s)" % start for start, _, _ in _KNOWN), re.DOTALL)
_UNKNOWN = f"it is a binary file, in a format that ventlab does not know. {_EXPORT}"

_CONTROLS = bytes([*range(1, 8), *range(14, 26), *range(28, 32)])  # text has none; random bytes have 9 %
_TEXT = bytes([*b"\t\n\r", *range(32, 127)])
_MOST_CONTROLS = 0.02
_MOST_ODD_BYTES = 0.3
_SAMPLES, _SAMPLE_BYTES = 5, 1024


def why_unreadable(data: bytes, *, is_no_table: bool = False) -> str | None:
    """None for what may be text. Once it is known to hold no table, weaker signs of a binary file count too."""
    if found := _SIGNATURES.match(data):
        _, name, way_out = _KNOWN[(found.lastindex or 1) - 1]
        return f"it is {name}, which ventlab cannot read as a trace. {way_out}"
    if wide_encoding(data):
        data = decode(data[: 4 * _SAMPLES * _SAMPLE_BYTES]).encode()
    # From all through the file, since samples in binary often follow a header in text.
    starts = (len(data) * part // _SAMPLES for part in range(_SAMPLES))
    samples = [data[start : start + _SAMPLE_BYTES] for start in starts]
    if is_no_table and any(map(_is_no_text, samples)):
        return _UNKNOWN
    return _UNKNOWN if 2 * sum(map(_has_controls, samples)) > _SAMPLES else None


def _has_controls(sample: bytes) -> bool:
    return len(sample) - len(sample.translate(None, _CONTROLS)) > _MOST_CONTROLS * len(sample)


def _is_no_text(sample: bytes) -> bool:
    is_odd = len(sample.translate(None, _TEXT)) > _MOST_ODD_BYTES * len(sample)
    return _has_controls(sample) or (is_odd and (b"\0" in sample or b"\n" not in sample))
