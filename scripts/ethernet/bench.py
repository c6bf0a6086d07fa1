"""Exchanges frames with a board's Verilog through cocotbext-eth's PHY models. Scapy builds and checks them.

Usage: bench.py FOLDER MEGABITS STRIDE, for a folder that gen wrote with --transport ethernet.
"""

import json
import logging
import os
import random
import struct
import sys
import zlib
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer, with_timeout
from cocotb_tools.runner import get_results, get_runner
from cocotbext.eth import GmiiFrame, MiiPhy, RgmiiPhy
from scapy.layers.inet import ICMP, IP, UDP
from scapy.layers.l2 import ARP, Ether

HOST_MAC, HOST_IP, HOST_PORT, BOARD_PORT = "02:00:00:00:00:01", "192.168.84.1", 50000, 21587
LONGEST_PAYLOAD = 1500 - 28
IDENTIFY, OPEN, FINAL_REQUEST = 0x01, 0x02, 0x04
IDENTITY, RECEIVING, SOLVING, FINAL_RESULT, REFUSED = 0x80, 0x81, 0x82, 0x84, 0x87


class Board:
    """A board, seen from the far side of its PHY."""

    def __init__(self, dut):
        manifest = json.loads(Path(os.environ["FOLDER"], "manifest.json").read_text())
        self.mac, self.ip, self.megabits = manifest["mac"], manifest["ip"], int(os.environ["MEGABITS"])
        self.dut = dut

    async def power_up(self):
        dut, speed = self.dut, self.megabits * 1e6
        dut.reset_button.value = 1
        dut.eth_rx_ctl.value = 0
        dut.eth_rxd.value = 0
        # The PLLs' models need the oscillator only until they have locked.
        oscillator = Clock(dut.clk, 10, unit="ns")
        oscillator.start()
        await Timer(100, "ns")
        oscillator.stop()
        if hasattr(dut, "eth_rx_er"):
            tx = dut.eth_txd, None, dut.eth_tx_ctl, dut.eth_tx_clk
            self.phy = MiiPhy(*tx, dut.eth_rxd, dut.eth_rx_er, dut.eth_rx_ctl, dut.eth_rx_clk, speed=speed)
        else:
            tx = dut.eth_txd, dut.eth_tx_ctl, dut.eth_tx_clk
            self.phy = RgmiiPhy(*tx, dut.eth_rxd, dut.eth_rx_ctl, dut.eth_rx_clk, speed=speed)
        for model in self.phy.rx, self.phy.tx:
            model.log.setLevel(logging.WARNING)
        await Timer(10 + 300 // self.megabits, "us")

    async def send(self, packet):
        await self.phy.rx.send(GmiiFrame.from_payload(bytes(packet)))

    async def receive(self):
        frame = await with_timeout(self.phy.tx.recv(), 2000 + 40_000 // self.megabits, "us")
        assert frame.get_preamble() == b"\x55" * 7 + b"\xd5", frame
        assert frame.check_fcs() and not any(frame.error or []), frame
        return bytes(frame.get_payload())

    async def expect(self, packet):
        got, want = await self.receive(), bytes(packet).ljust(60, b"\0")
        assert got == want, f"got {got.hex()}, want {want.hex()}"

    def to_board(self):
        return Ether(src=HOST_MAC, dst=self.mac) / IP(src=HOST_IP, dst=self.ip)

    def from_board(self):
        return Ether(src=self.mac, dst=HOST_MAC) / IP(src=self.ip, dst=HOST_IP, id=0, flags="DF")

    async def say(self, kind, payload=b"", version=1):
        body = struct.pack("<BBHI8x", version, kind, 1, 1) + payload
        udp = UDP(sport=HOST_PORT, dport=BOARD_PORT)
        await self.send(self.to_board() / udp / (body + struct.pack("<I", zlib.crc32(body))))

    async def hear(self, kind):
        frame = await self.receive()
        datagram = frame[42 : 34 + Ether(frame)[UDP].len]
        assert frame == bytes(self.from_board() / UDP(sport=BOARD_PORT, dport=HOST_PORT, chksum=0) / datagram)
        assert datagram[-4:] == struct.pack("<I", zlib.crc32(datagram[:-4])) and datagram[1] == kind, datagram.hex()
        return datagram[16:-4]


@cocotb.test()
async def exchange_frames(dut):
    board, noise = Board(dut), random.Random(1)
    await board.power_up()

    ask = ARP(hwsrc=HOST_MAC, psrc=HOST_IP, pdst=board.ip)
    await board.send(Ether(src=HOST_MAC, dst="ff:ff:ff:ff:ff:ff") / ask)
    answer = ARP(op="is-at", hwsrc=board.mac, psrc=board.ip, hwdst=HOST_MAC, pdst=HOST_IP)
    await board.expect(Ether(src=board.mac, dst=HOST_MAC) / answer)

    lengths = range(0, LONGEST_PAYLOAD + 1, int(os.environ["STRIDE"]))
    for length in lengths:
        data = noise.randbytes(length)
        await board.send(board.to_board() / ICMP(id=length) / data)
        await board.expect(board.from_board() / ICMP(type="echo-reply", id=length) / data)

    await board.say(IDENTIFY, noise.randbytes(100), version=2)
    await board.hear(REFUSED)
    await board.say(IDENTIFY)
    assert struct.unpack("<5I", await board.hear(IDENTITY))[1] == 16

    cities = [0x00_0000, 0x09_0009, 0x00_0009, 0x09_0000]
    await board.say(OPEN)
    await board.hear(RECEIVING)
    await board.say(FINAL_REQUEST, struct.pack("<7I", 1, 0, 0, *cities))
    await board.hear(SOLVING)
    status, *tour = struct.unpack("<5I24x", await board.hear(FINAL_RESULT))
    assert status == len(cities) << 8 and sorted(tour) == sorted(cities), tour
    dut._log.info("%d Mbit/s: ARP, a job, and pings of %d lengths", board.megabits, len(lengths))


def main(folder, megabits, stride):
    here, runner = Path(__file__).parent, get_runner("icarus")
    sources = [here / "plls.v", *sorted(Path(folder, "rtl").glob("*.v"))]
    top = {"hdl_toplevel": "tourmaline_top", "build_dir": Path(folder, "sim")}
    runner.build(sources=sources, timescale=("1ns", "1ps"), always=True, **top)
    results = runner.test("bench", extra_env={"FOLDER": folder, "MEGABITS": megabits, "STRIDE": stride}, **top)
    tests, failures = get_results(results)
    sys.exit(tests == 0 or failures > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
