"""The same shot, and the same log, in each layout that is read. The fuzzer starts from these too."""

from .saved_ways import CLEAN, lvm, lvm_segment, rows

HEADER, BODY = CLEAN.split("\n", 1)
LINES = CLEAN.splitlines(keepends=True)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

TEXT_WAYS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows code page": ("time [µs],PT1 [kPa],T1 [mV]\n" + rows("{us:.0f},{p},{v}")).encode("cp1252"),
    "dos code page": ("time [µs],PT1 [kPa],T1 [mV]\n" + rows("{us:.0f},{p},{v}")).encode("cp850"),
    "japanese code page": ("時間 [μs],PT1 [kPa],T1 [mV]\n" + rows("{us:.0f},{p},{v}")).encode("cp932"),
    "chinese code page": ("时间 [μs],PT1 [kPa],T1 [mV]\n" + rows("{us:.0f},{p},{v}")).encode("gbk"),
    "russian code page": ("Время, мс;PT1 [kPa];T1 [mV]\n" + rows("{ms:.1f};{p};{v}")).encode("cp1251"),
    "micro sign saved twice": "time [Âµs],PT1 [kPa],T1 [mV]\n" + rows("{us:.0f},{p},{v}"),
    "all in quotes": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "units on a second line of the cell": '"time\n[s]","PT1\n[kPa]","T1\n[mV]"\n' + BODY,
    "an inch mark in the title": 'Vent 3" wide\n"time [s]","PT1 [kPa]","T1 [mV]"\n' + BODY,
    "units above the names": "s,kPa,mV\ntime,PT1,T1\n" + BODY,
    "names as R rewrites them": "time..s.,PT1..kPa.,T1..mV.\n" + BODY,
    "a channel in each row": "Shot 4\n"
    + "\n".join(map("\t".join, zip(*(x.split(";") for x in GERMAN.splitlines()), strict=True))),
    "cr lf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "padded with nul": CLEAN + "\0" * 300,
    "semicolons and decimal commas": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "quoted decimal commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "bars": CLEAN.replace(",", " | "),
    "lined up": "  time (s)   PT1 (kPa)   T1 (mV)\n" + rows("{t:10.4f}{p:12.3f}{v:10.3f}"),
    "space after comma": CLEAN.replace(",", ", "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "leading empty column": "".join("," + line for line in LINES),
    "sep line": "sep=;\n" + GERMAN,
    "titles": "Shot 14, methane\n2014\nOperator,BF\nKv,5.4,\n\n" + CLEAN,
    "long preamble": "".join(f"setting {n}: {n}, {n}\n" for n in range(400)) + CLEAN,
    "comments": "# a, b, c\n" + "".join(LINES[:50]) + "# gain checked, 1, 2\n" + "".join(LINES[50:]),
    "commented header": "# time [s] PT1 [kPa] T1 [mV]\n" + rows("{t:.6e} {p:.6e} {v:.6e}"),
    "blank rows": CLEAN.replace("\n", "\n\n", 30).replace("\n", "\n,,\n", 3) + " \n",
    "units row": "time,PT1,T1\nms,kPa,mV\n" + rows("{ms:.1f},{p},{v}"),
    "bracketed units row": "Time;PT1;T1\n(ms);[kPa];( mV )\n\n" + rows("{ms:.1f};{p};{v}"),
    "description row": HEADER + "\n,vessel,probe\n" + BODY,
    "underscores": "t_ms,PT1_kPa,T1_mV\n" + rows("{ms:.1f},{p},{v}"),
    "slashes": "t / s,PT1 / kPa,T1/mV\n" + BODY,
    "units in cells": "time,PT1,T1\n" + rows("{ms:.1f} ms,{p} kPa,{v}mV"),
    "time last": "PT1 [kPa],T1 [mV],time [s]\n" + rows("{p},{v},{t:.4f}"),
    "index column": "," + HEADER + "\n" + rows("{i},{t:.4f},{p},{v}"),
    "text column": "shot," + HEADER + ",remark\n" + rows("A7,{t:.4f},{p},{v},fine"),
    "a time for each": "t [s],PT1 [kPa],t [ms],T1 [mV]\n" + rows("{t:.4f},{p},{ms:.1f},{v}"),
    "clock beside time": "stamp," + HEADER + "\n" + rows("2014-03-04 10:00:00,{t:.4f},{p},{v}"),
    "footer": CLEAN + "End of data\n",
    "repeated header": "".join(LINES[:100] + LINES[:1] + LINES[100:]),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "fortran exponents": HEADER + "\n" + rows("{t:.6E},{p:.6E},{v:.6E}").replace("E", "D"),
    "rate in a comment": "# sample rate: 5 kHz\n# t0 = -8 ms\nPT1 [kPa],T1 [mV]\n" + rows("{p},{v}"),
}


def beside(*sources, third=""):
    """Settings in the columns beside the samples, a block for each channel."""
    lines = []
    for number, row in enumerate(rows().splitlines()):
        time, *values = row.split(",")
        blocks = []
        for source, value in zip(sources, values, strict=False):
            settings = [
                f"Record Length,240,{third}",
                "Sample Interval,2e-4,",
                ",,",
                f"Source,{source},",
                "Vertical Units,V,",
            ]
            blocks.append(f"{settings[number] if number < len(settings) else ',,'},{time},{value},")
        lines.append(",".join(blocks))
    return "\n".join(lines) + "\n"


TEK = "Model,MDO3024\nFirmware Version,1.26\n\nHorizontal Units,s,\nSample Interval,0.0002,\nRecord Length,240,\n"
CH, VOLTS = ("CH1", "CH2"), ("V", "V")
SCOPE_LAYOUTS = {
    "tektronix tds": (beside("CH1"), CH[:1], VOLTS[:1]),
    "tektronix tds, two channels": (beside(*CH, third="Points"), CH, VOLTS),
    "tektronix mdo": (TEK + "Vertical Units,V,A\n,,\nLabel,,\nTIME,CH1,CH2\n" + rows(), CH, ("V", "A")),
    "tektronix mso, a block each": (
        "Model,MSO56\nChannel,CH1,,Channel,CH2\nHorizontal Units,s,,Horizontal Units,s\n"
        "Vertical Units,V,,Vertical Units,V\n,,,,\nLabels,,,Labels,\nTIME,CH1,,TIME,CH2\n"
        + rows("{t:.4f},{p},,{t:.4f},{v}"),
        CH,
        VOLTS,
    ),
    "keysight infiniivision": (
        "x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+.4E},{p:+.6E},{v:+.6E}"),
        "12",
        ("Volt",) * 2,
    ),
    "keysight infiniium": (
        ",Channel 1,Channel 2\nRevision:,0,0\nStart:,0,0\nPoints:,240,240\nXInc:,2E-4,2E-4\nXOrg:,-8E-3,-8E-3\n"
        "XUnits:,second,second\nYUnits:,Volt,Volt\nData:,,\n" + rows(",{p},{v}"),
        ("Channel 1", "Channel 2"),
        VOLTS,
    ),
    "keysight infiniivision, with empty rows at the ends": (
        "x-axis,1,2\nsecond,Volt,Volt\n-8.4E-03,,\n-8.2E-03,,\n" + rows() + "+40.0E-03,,\n",
        "12",
        ("Volt", "Volt"),
    ),
    "keysight infiniium, one channel": (
        "Start:,0\nXInc:,2e-4\nXOrg:,-8e-3\nXUnits:,second\nYUnits:,Volt\nTime:,10:00:00:00\nData:,\n" + rows("{p}"),
        ("column 1",),
        VOLTS[:1],
    ),
    "keysight infiniium, with times": (
        ",Channel 1,Channel 2\nXInc:,2E-4,2E-4\nXUnits:,second,second\nYUnits:,Volt,Volt\n"
        "Time:,10:00:00:00,10:00:00:00\nData:,,\n" + rows(),
        ("Channel 1", "Channel 2"),
        VOLTS,
    ),
    "rigol seconds": (",CH1,CH2\nSecond,Volt,Volt\n" + rows(end=", \n"), CH, ("Volt", "Volt")),
    "rigol logic": (
        "X,CH1,D7-D0,Start,Increment,\nSequence,Volt,,-8e-3,2e-4\n" + rows("{i},{p},{v},"),
        ("CH1", "D7-D0"),
        ("Volt", ""),
    ),
    "siglent values": (
        "Vertical Units,CH1:V,,\nHorizontal Units,us,,\nSource,CH1\nSecond,Value\n" + rows("{t:.4f},{p}"),
        CH[:1],
        VOLTS[:1],
    ),
    "hioki": (
        '"INTERVAL",2.0E-04\n"HORZ_UNITS","S"\n"VERT_UNITS","S","V","mV"\n"SIGNAL","TIME","CH1","CH2"\n"DATA"\n'
        + rows(),
        CH,
        ("V", "mV"),
    ),
    "yokogawa": (
        '"TraceName","CH1","CH2"\n"BlockSize",240,240\n"Date","2014/03/04","2014/03/04"\n"VUnit","V","bar"\n'
        '"HResolution",2e-4,2e-4\n"HOffset",-8e-3,-8e-3\n"HUnit","s","s"\n' + rows(",{p},{v}"),
        CH,
        ("V", "bar"),
    ),
    "rigol sequence": (
        "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-8.0e-03,2.0e-04\n" + rows("{i},{p},{v},"),
        CH,
        ("Volt", "Volt"),
    ),
    "rigol t0 and tInc": ("CH1V,CH2V,t0 =-8.0e-03, tInc = 2.0e-04,\n" + rows("{p},{v},,"), CH, VOLTS),
    "rigol time": ("Time(s),CH1V,CH2V\n" + rows(), CH, VOLTS),
    "siglent": (
        "Record Length,240\nVertical Units,CH1:V CH2:V,,\n\nSource,CH1,CH2\nSecond,Volt,Volt\n" + rows(),
        CH,
        VOLTS,
    ),
    "picoscope": (
        "Zeit;Kanal A;Kanal B\n(ms);(V);(mV)\n\n" + rows("{ms:.8f};{p:.8f};{v:.8f}").replace(".", ","),
        ("Kanal A", "Kanal B"),
        ("V", "mV"),
    ),
}


TIMED, UNTIMED = rows("{t:.6f}\t{p}\t{v}"), rows("\t{p}\t{v}")


def halves(body):
    lines = body.splitlines(keepends=True)
    return "".join(lines[:120]), "".join(lines[120:])


LVM_WAYS = {
    "one x column": lvm(lvm_segment(TIMED)),
    "no x column": lvm(lvm_segment(UNTIMED)),
    "windows": lvm(lvm_segment(UNTIMED)).replace("\n", "\r\n"),
    "decimal comma": lvm(lvm_segment(TIMED).replace(".", ","), decimal=","),
    "commas": lvm(lvm_segment(TIMED)).replace("\t", ",").replace("Tab", "Comma"),
    "comments": lvm(lvm_segment(TIMED.replace("\n", "\tgain 5\n", 3))),
    "units in the names": lvm(lvm_segment(TIMED, names="X_Value\tPT1 (kPa)\tT1_mV\tComment", units="\t")),
    "special block": lvm("***Start_Special***\nPacket_Notes\n1\t2\n***End_Special***\n" + lvm_segment(TIMED)),
    "segments": lvm(*(lvm_segment(half) for half in halves(TIMED))),
    "segments by x0": lvm(lvm_segment(halves(UNTIMED)[0]), lvm_segment(halves(UNTIMED)[1], x0=0.016)),
    "segments that restart": lvm(*(lvm_segment(half) for half in halves(UNTIMED))),
}


LOG = (
    "file,rig,fuel,percent,ignition,kv,pstat\n"
    "a.csv,leeds-10l,methane,10,end,5.4,\n"
    "b.csv,leeds-10l,propane,4.5,centre,10.9,0.035\n"
    "c.csv,leeds-10l,hydrogen,30,end,closed,\n"
)
LOG_HEADER, LOG_BODY = LOG.split("\n", 1)
IN_MBAR = LOG_BODY.replace("0.035", "35")
LOG_WAYS = {
    "clean": LOG,
    "byte-order mark": LOG.encode("utf-8-sig"),
    "utf-16 and tabs": LOG.replace(",", "\t").encode("utf-16"),
    "cr": LOG.replace("\n", "\r"),
    "decimal commas": LOG.replace(",", ";").replace(".", ",").replace(",csv", ".csv"),
    "capitals": LOG.upper(),
    "spaces": LOG.replace(",", " , "),
    "formulae and spellings": LOG.replace("methane", "CH4").replace("propane", "C₃H₈").replace("centre", "Center."),
    "full-width letters": LOG.replace("end", "ｅｎｄ").replace(",10,", ",１０,"),
    "units in cells": LOG.replace(",10,", ",10 %,").replace("4.5", "4.5 vol%").replace("0.035", "35 mbar"),
    "units in headings": "File name,Rig,Gas,Conc. (%),Ignition position,Kv [-],Pstat [mbar]\n"
    + LOG_BODY.replace("0.035", "35"),
    "units row": LOG_HEADER + "\n,,,%,,-,(mbar)\n" + IN_MBAR,
    "titles, blanks and a total": "Trace files, 2014\n\n" + LOG.replace("\n", "\n,,\n\n# checked\n") + "Total,,,44.5\n",
    "words for nothing": LOG.replace("5.4,", "5.4,open").replace("closed,", "Closed,n/a"),
    "columns reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in LOG.splitlines()),
    "code fence": f"```csv\n{LOG}```\n",
    "no extensions": LOG.replace(".csv", ""),
    "windows paths": LOG.replace("a.csv", ".\\a.csv"),
}
