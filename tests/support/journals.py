"""A small journal, and ways of damaging it. benchmarks/fuzz_rig.py makes a long search with them."""

import json
import random
from pathlib import Path

import numpy as np

from ventlab.acquisition.capture.journal import Journal, read_journal
from ventlab.acquisition.capture.recording import Block
from ventlab.acquisition.capture.recovery import recover
from ventlab.traces import load_shot

VERSION_1 = Path(__file__).parents[1] / "acquisition" / "data" / "version-1.journal"
_ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    10**7,
    2**53 - 1,
    2**70,
    1e308,
    1e-320,
    float("nan"),
    "",
    "x",
    "\ud800",
    [],
    [[]],
    {},
]


def damaged(data, rng):
    """As a disk does it: cut, flipped, zeroed, dropped or repeated."""
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, length = rng.randrange(len(data) * rng.choice([0, 1, 1]) // 2, len(data) + 1), rng.choice([1, 8, 512])
        piece = data[at : at + length]
        data[at : at + length] = rng.choice([rng.randbytes(length), bytes(length), b"", piece * 2])
    return bytes(data[: rng.choice([None, rng.randrange(len(data) + 1)])])


def forge(path, rng):
    """Nonsense under good checksums, so that it gets past them."""
    notes, blocks = read_journal(VERSION_1)
    values = json.loads(notes.model_dump_json())
    journal = Journal(path.open("wb", buffering=0), notes)
    for _ in range(rng.randint(0, 2)):
        holder, key = values, rng.choice(list(values))
        while isinstance(inner := holder[key], dict | list) and inner and rng.random() < 0.7:
            holder, key = inner, rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
        holder[key] = rng.choice(_ODD_VALUES)
    journal.note(values if rng.random() < 0.9 else rng.choice(_ODD_VALUES))
    for block in blocks:
        if rng.random() < 0.1:
            first = rng.choice([0, block.first + 7, 10**6, 2**40, 2**64 - 1])
            block = Block(first, np.ones((rng.randint(1, 4), rng.randint(1, 9)), np.int16))
        journal.append(block)
    journal.close()


def survive(seed, folder):
    """Recovery gives a shot file that opens, which is returned, or says why not. Damage gives no wrong sample."""
    rng, path = random.Random(seed), folder / f"{seed}.journal"
    if seed % 2:
        forge(path, rng)
    else:
        path.write_bytes(damaged(VERSION_1.read_bytes(), rng))
    (result,) = recover(path)
    assert result.file or result.note or path.name in result.error
    shot = result.file and load_shot(result.file)
    if shot and not seed % 2:
        known = np.isfinite(shot["PT1"].values)
        assert np.array_equal(np.diff(shot["PT1"].samples[known]), np.diff(np.flatnonzero(known))), "a wrong sample"
    return shot
