"""The shot of saved_ways under makers' headers, and with its time written in awkward ways.

Each layout is the text, the channels' names, their units, and the first sample's time.
"""

import re

from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S, rows

START_S = TIME_S[0]
OWN, CH, UNITS, VOLTS = ("PT1", "T1"), ("CH1", "CH2"), ("kPa", "mV"), ("V", "V")


def stamped(form, first_us=980_000):
    """From a clock that ticks during the record. `s` is its whole seconds, and `us` the rest."""
    samples = enumerate(zip(PRESSURE_KPA, PROBE_MV, strict=True))
    parts = ((i, *divmod(first_us + 200 * i, 1_000_000), p, v) for i, (p, v) in samples)
    return "".join(form.format(n=i + 1, s=s, us=us, ms=us / 1000, p=p, v=v) + "\n" for i, s, us, p, v in parts)


def with_changing_unit(form):
    samples = zip(TIME_S, PRESSURE_KPA, PROBE_MV, strict=True)
    times = ((f"{t * 1e6:.0f}", "us", p, v) if abs(t) < 1e-3 else (f"{t * 1e3:.1f}", "ms", p, v) for t, p, v in samples)
    return "".join(form.format(*row) + "\n" for row in times)


GRAPHTEC = 'Vendor,"GRAPHTEC Corporation"\nModel,"GL900"\nSampling interval,200us\nAMP settings\nCH,Input,Range\n'
GW_INSTEK = "Format,1.0B,\nMemory Length,240,\nSource,CH1,Source,CH2,\nVertical Units,V,Vertical Units,V,\n"
KEYENCE = "#BeginHeader,5\nサンプリング周期,200μs\nデータ数,240\n単位,,kPa,mV\n#EndHeader,日時(μs),PT1,T1\n"
MARKS = "#BeginMark,3\n1,2,3,4\n#EndMark\n"
CATMAN = "HBM_CATMAN_DATAFILE_40\n\n04.03.2014\n10:00\nCHANNELS: 3\nSEPARATOR: 9\nMAXLINES: 240    \n\n"
CATMAN_NOTES = "".join("\t".join([note] * 3) + "\n" for note in ("T0 =04.03.2014 10:00:00", "dt =0,2 ms", "fg = 20 Hz"))
PROBES = "# Probe 0 (0 0 0.1)\n# Probe 1 (0 0 0.2)\n"

LOGGER_LAYOUTS = {
    "graphtec": (
        GRAPHTEC + 'CH1,DC,5V\nData\nNumber,Date&Time,us,CH1,CH2,Alarm1\nNO.,Time,us,"kPa","mV",A1234\n'
        + stamped("{n},2014/03/04 10:00:0{s},{us},+ {p},{v:+},LLLL"),
        *(CH, UNITS, 0),
    ),
    "graphtec in japanese": (
        (
            "ベンダ,GRAPHTEC Corporation\n測定間隔,200us\n測定値\n番号, 日付 時間, ms, CH1, CH2, Alarm1\n"
            "NO., Time, ms, kPa, ﾟC, A1234\n" + stamped("{n}, 2014/3/4 9:55:0{s}, {ms}, {p}, {v}, LLLL")
        ).encode("cp932"),
        *(CH, ("kPa", "°C"), 0),
    ),
    "keyence": (
        (KEYENCE + stamped("2014/03/04 10:00:0{s},{us:06},{p},{v}") + MARKS).encode("cp932"),
        *(OWN, UNITS, 0),
    ),
    "keyence since the start": (
        (KEYENCE + stamped("0日 00時00分0{s}秒,{us:06},{p},{v}")).encode("cp932"),
        *(OWN, UNITS, 0),
    ),
    "gw instek, two channels": (
        GW_INSTEK + "Sampling Period,2.000E-04,Sampling Period,2.000E-04,\nWaveform Data,,Waveform Data,,\n"
        + rows("{t:e},{p},{t:e},{v},"),
        *(CH, VOLTS, START_S),
    ),
    "siglent hd": (
        "Record Length,Analog:240\nSample Interval,2.0E-04\nVertical Units,V,\nHorizontal Units,s\nModel,SDS824X HD\n"
        "Source,C1\nSecond,Value\n" + rows("{t:E},{p}"),
        *(("C1",), ("V",), START_S),
    ),
    "siglent, settings beside": (
        "".join(
            f"{side},,{row}\n"
            for side, row in zip(
                ["Record Length,240", "Sample Interval,CH1:2E-4", "Vertical Unit,CH1:V", *[","] * 239],
                ["Source,CH1", "Second,Volt", *rows("{t:.4f},{p}").split()],
                strict=True,
            )
        ),
        *(CH[:1], VOLTS[:1], START_S),
    ),
    "kistler dynoware": (
        "DynoWare,Version 3.2.5.0\nDate:,Tuesday 4 March 2014\nTime:,10:00:00\nSampling rate [Hz]:,5000\n"
        "Measuring time [s]:,0.048\nCycles:,1\nTime,PT1,T1\ns,kPa,mV\n" + rows(),
        *(OWN, UNITS, START_S),
    ),
    "kistler bioware": (
        "BioWare Version 5.3 Export\nDevice:\t9281\t9281\nSamples (#):\t240\t240\nRate (Hz):\t5000\t5000\n"
        "Max:\t107.3\t9.1\nabs time (s)\tPT1\tT1\n\tkPa\tmV\n" + rows("{t:.6f}\t{p}\t{v}"),
        *(OWN, UNITS, START_S),
    ),
    "catman, time last": (
        CATMAN + "PT1\tT1\tTime  1 - default sample rate\nkPa\tmV\ts\n" + CATMAN_NOTES + "\n"
        + rows("{p}\t{v}\t{t:.4f}\t").replace(".", ","),
        *(OWN, UNITS, START_S),
    ),
    "catman, time rounded": (
        CATMAN + "Time  1\tPT1\tT1\ns\tkPa\tmV\n" + CATMAN_NOTES + "\n"
        + "".join(f"{i / 5000:.2f}\t{row}\n" for i, row in enumerate(rows("{p}\t{v}").splitlines())).replace(".", ","),
        *(OWN, UNITS, 0),
    ),
    "dewesoft": (
        "Data info\nFile name: C:\\Data\\shot.dxd\nStart time: 04.03.2014 10:00:00.250\nNumber of channels: 2\n"
        "Sample rate: 5000\nStore type: always fast\n\nEvents\nEvent Type\tEvent\tTime\tComment\n"
        "1\tstoring started\t0\t\n2\tstoring stopped\t0.048\t\n\nData1\nTime (s)\tPT1 (kPa)\tT1 (mV)\n"
        + rows("{t:.4f}\t{p}\t{v}"),
        *(OWN, UNITS, START_S),
    ),
    "yokogawa, unquoted": (
        "Header Size,15\nModel Name,DL750\nBlockNumber,1,1\nTraceName,PT1,T1\nBlockSize,240,240\nVUnit,kPa,mV\n"
        "SampleRate,5000,5000\nHResolution,2.00E-04,2.00E-04\nHOffset,-8.00E-03,-8.00E-03\nHUnit,s,s\n"
        "DisplayPointNo.,1,1\nPhaseShift,0,0\n\n" + rows(",{p},{v}"),
        *(OWN, UNITS, START_S),
    ),
    "lecroy": (
        "LECROYWR204Xi,17000,Waveform\nSegments,1,SegmentSize,240\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,04-Mar-2014 10:00:00,0\nTime,Ampl\n" + rows("{t:.4f},{p}"),
        *(("Ampl",), ("",), START_S),
    ),
    "tektronix tbs": (
        "Model,TBS2104\nPoint Format,Y,\nHorizontal Units,S,\nSample Interval,0.0002,\nRecord Length,240,\n"
        "Gating,0.0% to 100.0%,\nVertical Units,kPa,mV\nVertical Scale,1,2\n,,\nLabel,PT1,\nTIME,CH1,CH2\n" + rows(),
        *(CH, UNITS, START_S),
    ),
    "openfoam": (PROBES + "#  Probe  0  1\n#  Time\n" + rows("  {t:.4f}  {p}  {v}"), "01", ("", ""), START_S),
    "openfoam 11": (PROBES + "# Time  0  1\n" + rows("{t:.4f}\t  {p}\t  {v}"), "01", ("", ""), START_S),
    "openfoam 2": ("# x 0 0\n# y 0 0\n# z 0.1 0.2\n# Time\n" + rows("{t:.4f} {p} {v}"), "01", ("", ""), START_S),
    "openfoam, a function of a surface": (
        "# Region type : patch wall\n# Faces  : 40\n# Area   : 1.2e-02\n# Time    \tmax(p)\tareaAverage(p)\n"
        + rows("{t:.4f}    \t{p}\t{v}"),
        *(("max_of_p", "areaAverage_of_p"), ("", ""), START_S),
    ),
    "flacs": (
        "# FLACS monitor output\n# column 1: time (s)\n# column 2: PT1 (kPa)\n# column 3: T1 (mV)\n"
        + rows(" {t:.4E} {p:.6E} {v:.6E}"),
        *(OWN, UNITS, START_S),
    ),
    "time last": ("PT1 [kPa],T1 [mV],time [ms]\n" + rows("{p},{v},{ms:.1f}"), OWN, UNITS, START_S),
    "time last, with no names": (rows("{p},{v},{t:.4f}"), ("column 1", "column 2"), ("", ""), START_S),
    "a stamp and its ms": ("Time,ms,PT1_kPa,T1_mV\n" + stamped("10:00:0{s},{ms},{p},{v}"), OWN, UNITS, 0),
    "a stamp, its ms and their µs": (
        "Time,ms,us,PT1_kPa,T1_mV\n" + re.sub(r",(\d{3})(\d{3}),", r",\1,\2,", stamped("10:00:0{s},{us:06},{p},{v}")),
        *(OWN, UNITS, 0),
    ),
    "keyence in seconds": ((KEYENCE + stamped("{s},{us},{p},{v}")).encode(), OWN, UNITS, 0.98),
    "seconds and microseconds": ("sec,usec,PT1_kPa,T1_mV\n" + stamped("{s},{us},{p},{v}"), OWN, UNITS, 0.98),
    "a unit in each time": ("time,PT1_kPa,T1_mV\n" + with_changing_unit("{} {},{},{}"), OWN, UNITS, START_S),
    "a unit beside each time": ("time,unit,PT1_kPa,T1_mV\n" + with_changing_unit("{},{},{},{}"), OWN, UNITS, START_S),
    "units beside the word Time": (
        "Date&Time,PT1,T1\nTime,kPa,mV\n" + stamped("10:00:0{s}.{us:06},{p},{v}"),
        *(OWN, UNITS, 0),
    ),
    "two rows of units": ("time,PT1,T1\ns,kPa,mV\ns,kPa,mV\n" + rows(), OWN, UNITS, START_S),
    "notes below the names": (
        "time,PT1,T1\ns,kPa,mV\nclock,Kistler 701A,type K\ninternal,end flange,on the axis\n" + rows(),
        *(OWN, UNITS, START_S),
    ),
    "notes above the names": (
        "methane,end ignition,second try\ntime [s],PT1 [kPa],T1 [mV]\n" + rows(),
        *(OWN, UNITS, START_S),
    ),
    "a status in hexadecimal": (
        "t_s,PT1_kPa,status,T1_mV\n" + rows("{t:.4f},{p},0x{i:04X},{v}"),
        *(OWN, UNITS, START_S),
    ),
}  # fmt: skip
