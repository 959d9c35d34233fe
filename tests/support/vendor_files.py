"""The shot of saved_ways as small binary files of several makers, written after their formats' descriptions."""

import io
import struct
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np

from support.saved_ways import PRESSURE_KPA, PROBE_MV, RATE_HZ, TIME_S, rows

STEP_S, START_S = 1 / RATE_HZ, TIME_S[0]
# The pressure is 100 kPa plus a pascal for each code.
CODES = ((PRESSURE_KPA - 100) * 1000).round().astype(np.int16)
PROBE_CODES = (PROBE_MV * 1000).round().astype(np.int16)


def packed(size, order, *fields):
    """A block of zeros, with (position, layout, values...) filled in."""
    block = bytearray(size)
    for position, layout, *values in fields:
        struct.pack_into(order + layout, block, position, *values)
    return bytes(block)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return sink.getvalue()


def lecroy(order="<", segments=1, prefix=b"#9000000000", count=None):
    triggers = b"".join(struct.pack(f"{order}2d", 2.5 * at, START_S) for at in range(segments)) * (segments > 1)
    samples = np.concatenate([CODES + 1000 * at for at in range(segments)]).astype(f"{order}i2")
    header = packed(
        346,
        order,
        (0, "16s16s2h2i", b"WAVEDESC", b"LECROY_2_3", 1, order == "<", 346, 0),
        (48, "i", len(triggers)),
        (60, "i", samples.nbytes),
        (116, "4i", count or len(samples), 0, 0, len(samples) - 1),
        (136, "3i", 1, 0, segments),
        (156, "2f", 1e-3, -100),
        (176, "fd", STEP_S, START_S),
        (196, "48s48s", b"kPa", b"S"),
        (296, "d4Bh", 1.5, 0, 10, 4, 3, 2014),
        (344, "h", 1),
    )
    return prefix + header + triggers + samples.tobytes()


def tektronix_wfm(order="<", frames=1):
    """Version 3. Each frame has 16 samples of padding at both ends."""
    size = 2 * (len(CODES) + 32)
    curve = struct.pack(f"{order}Iih5I", 0, 0, 0, 0, 32, size - 32, size, size)
    updates = [struct.pack(f"{order}Iddi", 0, 0, 0.25, 1_393_927_200 + at) for at in range(frames)]
    header = packed(
        784,
        order,
        (0, "2s8s", b"\x0f\x0f" if order == "<" else b"\xf0\xf0", b":WFM#003"),
        (15, "Bi", 2, 838 + 54 * (frames - 1)),
        (72, "I", frames - 1),
        (122, "i", 2),
        (168, "ddI20s", 1e-3, 100, 0, b"kPa"),
        (488, "ddI20s", STEP_S, START_S, len(CODES) + 32, b"s"),
    )
    samples = b"".join(np.pad(CODES + 1000 * (at % 9), 16).astype(f"{order}i2").tobytes() for at in range(frames))
    return header + updates[0] + curve + b"".join(updates[1:]) + curve * (frames - 1) + samples


def isf(name="Ch1", codes=CODES, kind="RI", order="MSB", unit="kPa", zero=100, listed=False):
    """The first sample is 40 points before XZERO, and 7 is added to each code."""
    raw = (codes + 7).astype(f"{'>' if order == 'MSB' else '<'}{'u' if kind == 'RP' else 'i'}2").tobytes()
    curve = ",".join(map(str, codes + 7)).encode() if listed else b"#3%d%s" % (len(raw), raw)
    settings = (
        f':WFMPRE:BYT_NR 2;BIT_NR 16;BN_FMT {kind};BYT_OR {order};WFID "{name}, DC coupling; 1 V/div";PT_FMT Y;'
        f'XUNIT "s";XINCR 2.0E-4;XZERO 0.0;PT_OFF 40;YUNIT "{unit}";YMULT 1.0E-3;YOFF 7;YZERO {zero};'
        "PT_ORDER LINEAR;:CURVE "
    )
    return settings.encode() + curve


def catman(precision=0, times=True, count=None):
    def counted(text, layout="<h"):
        return struct.pack(layout, len(text)) + text

    channels = [(b"PT1", b"kPa", PRESSURE_KPA), (b"T1", b"mV", PROBE_MV), (b"unused", b"V", TIME_S[:0])]
    if times:
        channels += [(b"MX840 hardware time", b"s", TIME_S + 1.4e9), (b"Time  1 - default sample rate", b"s", TIME_S)]
    headers = samples = b""
    for number, (name, unit, values) in enumerate(channels):
        extended = packed(148, "<", (0, "2d", 41702.5, 1000 * STEP_S), (140, "B", precision))
        headers += struct.pack("<hi", number, count or len(values)) + counted(name) + counted(unit) + counted(b"")
        headers += struct.pack("<hhd", 0, 8, 0) + counted(extended, "<i") + bytes(5) + counted(b"") + bytes(4)
        if precision == 2 and len(values):
            codes = (values - values.min()) / np.ptp(values) * 32767
            samples += struct.pack("<2d", values.min(), values.max()) + codes.round().astype("<u2").tobytes()
        else:
            samples += values.astype("<f4" if precision else "<f8").tobytes()
    start = counted(b"a comment") + counted(b" ") * 32 + struct.pack("<hi", len(channels), 0)
    start += bytes(4 * len(channels) + 4) + headers
    return struct.pack("<hi", 5012, 6 + len(start)) + start + samples


def windaq(sixteen_bits=True, flags=0, divisor=0):
    """With 14 bits, the two lowest are markers, and the probe keeps only every second code."""
    words, slopes = np.column_stack([CODES, PROBE_CODES]), (4e-3, 4e-3)
    if not sixteen_bits:
        words, slopes = np.column_stack([CODES * 4 + 3, PROBE_CODES // 2 * 4]), (1e-3, 2e-3)
    notes = b"PT1\0\0"
    header = packed(
        1156,
        "<",
        (0, "H2x2BHIIH", 0x22, 110, 36, 1156, 2 * words.size, 8, len(notes)),
        (28, "di", STEP_S, 1_393_927_200),
        (100, "H", 2 * sixteen_bits | flags),
        (118, "dd6sxB", slopes[0], 100, b"kPa ", divisor),
        (154, "dd6s", slopes[1], 0, b"mV  "),
        (1154, "H", 0x8001),
    )
    return header + words.astype("<i2").tobytes() + bytes(8) + notes


def hdf5(nodes):
    """Each path gives an array, a dict of a group's attributes, or an array and its attributes."""
    sink = io.BytesIO()
    with h5py.File(sink, "w") as file:
        for path, node in nodes.items():
            values, stated = node if isinstance(node, tuple) else (None, node) if isinstance(node, dict) else (node, {})
            if values is not None:
                file[path] = values
            if stated:
                (file.require_group(path) if values is None else file[path]).attrs.update(stated)
    return sink.getvalue()


def plain_hdf5():
    table = np.rec.fromarrays([TIME_S, PROBE_MV], names="t_s,T1_mV")
    return hdf5({"g/PT1": (CODES, {"unit": "kPa", "scale_factor": 1e-3, "dt": STEP_S}), "table": table})


def elsys(blocks=1):
    channel = "measurements/00000001/channels/00000001"
    scale = {"binToVoltFactor": 2.5e-5, "binToVoltConstant": -1.0, "voltToPhysicalFactor": 10.0}
    nodes = {
        channel: scale | {"name": "PT1", "physicalUnit": "kPa", "analogMask": 0xFFFC, "voltToPhysicalConstant": 110}
    }
    for at in range(blocks):
        block = f"{channel}/blocks/{at + 1:08}"
        nodes[block] = {"sampleRateHertz": RATE_HZ, "triggerSample": 40, "triggerTimeSeconds": 1.5 + at}
        nodes[block]["startTime"] = "2014-03-04T10:00:00.0000000+01:00"
        nodes[f"{block}/raw"] = (CODES + 1000 * at).astype(np.uint16) * 4 + 1
        nodes[f"{block}/data@128"] = np.zeros((2, 2), np.uint16)
    return hdf5(nodes)


def keysight(segments=1, floats=False):
    stated = {"XInc": STEP_S, "XOrg": START_S, "XUnits": np.bytes_(b"Second"), "YUnits": np.bytes_(b"kPa")}
    nodes = {"Waveforms/Channel 1": stated | {"YInc": 1e-3, "YOrg": 100.0}, "FileType/KeysightH5FileType": b"Waveform"}
    for at in range(segments):
        name = f"Channel 1 Seg{at + 1}Data" if segments > 1 else "Channel 1Data"
        nodes[f"Waveforms/Channel 1/{name}"] = PRESSURE_KPA if floats else CODES + 1000 * at
    return hdf5(nodes)


def mdf(version="4.10", compression=0, invalid=None):
    from asammdf import MDF, Signal

    with MDF(version=version) as file, TemporaryDirectory() as folder:
        scale = {"a": 1e-3, "b": 100.0}
        file.append([Signal(CODES, TIME_S, "kPa", "PT1", conversion=scale, invalidation_bits=invalid)])
        file.append(
            [Signal(PROBE_MV, TIME_S, "mV", "T1"), Signal(np.full(240, b"ok"), TIME_S, "", "S", encoding="utf-8")]
        )
        return file.save(Path(folder, "a.mdf"), compression=compression).read_bytes()


def open_document(rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="shot">{rows_xml}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def ods_row(*cells, repeats=1, each=1):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        stated = f'office:value-type={kind} table:number-columns-repeated="{each}"'
        return f"<table:table-cell {stated}><text:p>{value}</text:p></table:table-cell>"

    empty = '<table:table-cell table:number-columns-repeated="16000"/>'
    return (
        f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(map(cell, cells))}{empty}</table:table-row>'
    )


_XML_CELL = '<Cell{}><Data ss:Type="Number">{}</Data></Cell>'
SHEET_WAYS = {
    "OpenDocument": open_document(
        ods_row("time [s]", "PT1 [kPa]", "T1 [mV]")
        + "".join(ods_row(*row) for row in zip(TIME_S, PRESSURE_KPA, PROBE_MV, strict=True))
        + ods_row(repeats=1_000_000)
    ),
    "HTML with cells that span": (
        "<!DOCTYPE html><TABLE><TR><TH rowspan=2>time&nbsp;[s]<TH>PT1<TH><b>T1</b><TR><TH>kPa<TH>mV"
        + rows("<TR><TD>{t:.4f}<TD align='right'>{p}<TD>{v}")
    ).encode("utf-16"),
    "HTML from Excel, which shows numbers rounded": (
        "<html><table><tr><td colspan=3>Shot 4</td></tr><tr><td>t_s</td><td>PT1_kPa</td><td>T1_mV</td></tr>"
        + rows('<tr><td x:num>{t:.4f}</td><td x:num="{p}">{p:.0f}</td><td>{v}</td></tr>')
    ).encode(),
    "Excel 2003 XML": (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Worksheet ss:Name="shot"><Table><Row><Cell><Data>t_s</Data></Cell><Cell/>'
        "<Cell><Data>PT1_kPa</Data><Comment><Data>new</Data></Comment></Cell><Cell><Data>T1_mV</Data></Cell></Row>"
        + rows(
            f"<Row>{_XML_CELL.format('', '{t:.4f}')}"
            + _XML_CELL.format(' ss:Index="3"', "{p}")
            + f"{_XML_CELL.format('', '{v}')}</Row>"
        )
        + "</Table></Worksheet></Workbook>"
    ).encode(),
}
