"""Has cocotbext-axi drive the packaged core through its streams and its data port, with pauses, resets and aborts.

Usage: package.py FOLDER, for a folder that gen wrote with --package. Golden's tours come from the bench's vectors.
"""

import re
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiResp, AxiStreamBus, AxiStreamSink, AxiStreamSource
from common import folder, macros, pauses, pausing_master, run

SEND, SEND_LAST, EXPECT, ANY, ANY_LAST = range(1, 6)
ABORTED = 0xFF


def exchanges():
    """Returns the job and the batch, each as a request and a response, in which None stands for a count of cycles."""
    text = (folder() / "bench" / "tourmaline_axi_vectors.hex").read_text()
    found, request, response = [], [], []
    for kind, word in re.findall(r"^(\d)_(\w+)", text, re.MULTILINE):
        if int(kind) in (SEND, SEND_LAST):
            request.append(int(word, 16))
        elif int(kind) in (EXPECT, ANY, ANY_LAST):
            response.append(int(word, 16) if int(kind) == EXPECT else None)
        if int(kind) == ANY_LAST:
            found.append((request, response))
            request, response = [], []
    job, batch = found
    return {"job": job, "batch": batch}


class System:
    """A processor and a DMA engine around the core."""

    def __init__(self, dut, by_stream):
        self.dut, self.by_stream, self.at = dut, by_stream, macros(folder() / "tourmaline.h", "TOURMALINE_")
        dut.aresetn.value = 0
        Clock(dut.aclk, 10, "ns").start(start_high=False)
        self.cpu = pausing_master(dut, dut.aclk, dut.aresetn, False)
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.aclk, dut.aresetn, False)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk, dut.aresetn, False)
        self.source.set_pause_generator(pauses(10))
        self.sink.set_pause_generator(pauses(11))

    async def reset(self):
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1
        await ClockCycles(self.dut.aclk, 1)
        assert await self.cpu.read_dword(self.at.ID) >> self.at.ID_MAGIC_SHIFT == self.at.ID_MAGIC_VALUE
        await self.cpu.write_dword(self.at.ENABLES, self.at.ENABLES_ANSWERING_MASK)

    async def status(self, mask):
        """Waits until the status has a bit of the mask."""
        while not (status := await self.cpu.read_dword(self.at.STATUS)) & mask:
            pass
        return status

    async def send(self, words):
        if self.by_stream:
            return await self.source.send(b"".join(word.to_bytes(4, "little") for word in words))
        for left, word in zip(reversed(range(len(words))), words, strict=True):
            await self.status(self.at.STATUS_ROOM_MASK)
            answer = await self.cpu.write(self.at.REQUEST if left else self.at.REQUEST_LAST, word.to_bytes(4, "little"))
            assert answer.resp == AxiResp.OKAY

    async def receive(self):
        if self.by_stream:
            data = (await self.sink.recv()).tdata
            return [int.from_bytes(data[i : i + 4], "little") for i in range(0, len(data), 4)]
        words, status = [], 0
        while not status & self.at.STATUS_LAST_MASK:
            status = await self.status(self.at.STATUS_WAITING_MASK)
            words.append(await self.cpu.read_dword(self.at.RESPONSE))
        return words

    async def solve(self, request, response):
        await self.send(request)
        await RisingEdge(self.dut.irq)
        got = await self.receive()
        assert [None if want is None else word for word, want in zip(got, response, strict=True)] == response, got
        assert await self.cpu.read_dword(self.at.EVENTS) == self.at.EVENTS_ANSWERING_MASK | self.at.EVENTS_DONE_MASK
        await self.cpu.write_dword(self.at.EVENTS, 0xFFFF_FFFF)
        solving, busy = [await self.cpu.read_dword(at) for at in (self.at.SOLVING_CYCLES, self.at.BUSY_CYCLES)]
        assert 0 < solving < busy

    async def begin(self, request):
        """Leaves the core in the middle of a request."""
        await self.send(request)
        await self.status(self.at.STATUS_SOLVING_MASK)
        await ClockCycles(self.dut.aclk, 300)
        assert await self.cpu.read_dword(self.at.STATUS) & self.at.STATUS_SOLVING_MASK


@cocotb.test(timeout_time=2, timeout_unit="ms")
@cocotb.parametrize(by_stream=[True, False])
async def a_job_and_a_batch(dut, by_stream):
    system, vectors = System(dut, by_stream), exchanges()
    await system.reset()
    await system.begin(vectors["batch"][0])
    await system.reset()
    await system.solve(*vectors["job"])

    await system.begin(vectors["job"][0])
    await system.cpu.write_dword(system.at.CONTROL, system.at.CONTROL_ABORT_MASK)
    await system.cpu.write_dword(system.at.CONTROL, 0)
    if by_stream:
        assert await system.receive() == [ABORTED]
    await system.solve(*vectors["batch"])
    assert await system.cpu.read_dword(system.at.RESPONSES) == 2 + by_stream


if __name__ == "__main__":
    run("package", "tourmaline_axi", Path(sys.argv[1], "rtl").glob("*.v"), sys.argv[1])
