"""What the cocotb benches of this folder share."""

import logging
import os
import random
import re
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

from cocotb_tools.runner import get_results, get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster

warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")


def folder():
    return Path(os.environ["FOLDER"])


def macros(header, prefix):
    """Returns the numbers that a C header defines, by their names without the prefix."""
    found = re.findall(rf"^#define {prefix}(\w+) (0x[0-9a-f]+|\d+)u?$", header.read_text(), re.MULTILINE)
    return SimpleNamespace(**{name: int(value, 0) for name, value in found})


def pauses(seed):
    """Yields whether to pause in each cycle, in calm stretches and in busy ones."""
    noise = random.Random(seed)
    while True:
        chance = noise.choice([0, 0.3, 0.8])
        yield from (noise.random() < chance for _ in range(40))


def pausing_master(dut, clock, reset, reset_level):
    """Returns cocotbext-axi's master on s_axi, with random pauses on all five channels."""
    logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
    master = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), clock, reset, reset_active_level=reset_level)
    writes, reads = master.write_if, master.read_if
    channels = [writes.aw_channel, writes.w_channel, writes.b_channel, reads.ar_channel, reads.r_channel]
    for seed, channel in enumerate(channels):
        channel.set_pause_generator(pauses(seed))
    return master


def run(bench, top, sources, where):
    """Runs a bench in Icarus, and exits with its verdict."""
    runner = get_runner("icarus")
    build = {"hdl_toplevel": top, "build_dir": Path(where, "sim")}
    runner.build(sources=sorted(sources), timescale=("1ns", "1ps"), always=True, **build)
    tests, failures = get_results(runner.test(bench, extra_env={"FOLDER": str(where)}, **build))
    sys.exit(tests == 0 or failures > 0)
