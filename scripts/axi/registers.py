"""Has cocotbext-axi's master drive a register map, by the numbers in its C header.

Usage: registers.py FOLDER, for a folder that hdl/regmap/internal/sampler/write filled.
"""

import random
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiResp
from common import folder, macros, pausing_master, run

ROUNDS, QUEUE_DEPTH = 200, 4


async def settings(master, at, noise):
    writable, want = at.CONTROL_ENABLE_MASK | at.CONTROL_GAIN_MASK, bytearray(await word_bytes(master, at.CONTROL))
    assert int.from_bytes(want, "little") == 1 | (-48 << at.CONTROL_GAIN_SHIFT) & at.CONTROL_GAIN_MASK
    for _ in range(ROUNDS):
        first = noise.randrange(4)
        data = noise.randbytes(noise.randint(1, 4 - first))
        assert (await master.write(at.CONTROL + first, data)).resp == AxiResp.OKAY
        want[first : first + len(data)] = data
        assert await master.read_dword(at.CONTROL) == int.from_bytes(want, "little") & writable


async def word_bytes(master, address):
    return (await master.read(address, 4)).data


async def events(dut, master, at, noise):
    steps, is_pending = 0, False
    for _ in range(ROUNDS):
        if noise.random() < 0.3:
            dut.alarm.value, is_pending = 1, True
            await ClockCycles(dut.clk, 1)
            dut.alarm.value = 0
        word = noise.getrandbits(32)
        await master.write_dword(at.EVENTS, word)
        steps += bool(word & at.EVENTS_STEP_MASK)
        is_pending &= not word & at.EVENTS_ALARM_MASK
        assert await master.read_dword(at.EVENTS) == steps % 256 << at.EVENTS_STEPS_SHIFT | is_pending
        assert dut.irq.value == is_pending


async def queue(master, at, noise):
    items = []
    for _ in range(2 * ROUNDS):
        if noise.random() < 0.5:
            item, has_room = noise.getrandbits(12), len(items) < QUEUE_DEPTH
            answer = await master.write(at.QUEUE, item.to_bytes(4, "little"))
            assert answer.resp == (AxiResp.OKAY if has_room else AxiResp.SLVERR)
            items += [item] * has_room
        else:
            want = at.QUEUE_VALID_MASK | items.pop(0) << at.QUEUE_OLDEST_SHIFT if items else 0
            assert await master.read_dword(at.QUEUE) == want


async def fixed_answers(master, at, noise):
    for _ in range(ROUNDS):
        await master.write_dword(at.ID, noise.getrandbits(32))
        assert await master.read_dword(at.ID) == at.ID_MAGIC_VALUE
        assert (await master.read(at.EVENTS + 4, 4)).resp == AxiResp.SLVERR
        assert (await master.write(at.QUEUE + 4, b"none")).resp == AxiResp.SLVERR


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def four_users_at_once(dut):
    """Each user has registers of its own, so their reads and writes overlap on the bus."""
    at = macros(folder() / "sampler.h", "SAMPLER_")
    dut.rst.value, dut.alarm.value = 1, 0
    Clock(dut.clk, 10, "ns").start()
    master = pausing_master(dut, dut.clk, dut.rst, True)
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    users = [
        settings(master, at, random.Random(1)),
        events(dut, master, at, random.Random(2)),
        queue(master, at, random.Random(3)),
        fixed_answers(master, at, random.Random(4)),
    ]
    for task in [cocotb.start_soon(user) for user in users]:
        await task


if __name__ == "__main__":
    run("registers", "sampler", Path(sys.argv[1]).glob("*.v"), sys.argv[1])
