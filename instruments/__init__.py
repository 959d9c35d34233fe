"""The rig's instruments: one driver a device, and a simulated twin of each.

It imports traces, physics and rigs.
"""

from .bench import Bench
from .hardware import open_bench
from .interfaces import InstrumentError
from .simulated.bench import simulated_bench

__all__ = ["Bench", "InstrumentError", "open_bench", "simulated_bench"]
