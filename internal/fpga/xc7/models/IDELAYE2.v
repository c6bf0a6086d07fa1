// A 7-series input delay line with a fixed setting, of 78 ps a tap. Verilator takes it for a wire.
module IDELAYE2 #(parameter IDELAY_TYPE = "FIXED", SIGNAL_PATTERN = "DATA", parameter IDELAY_VALUE = 0) (
  input IDATAIN, C, CE, INC, LD, LDPIPEEN, REGRST, CINVCTRL, DATAIN, input [4:0] CNTVALUEIN, output DATAOUT
);
`ifdef VERILATOR
  assign DATAOUT = IDATAIN;
`else
  assign #(0.001 + 0.078 * IDELAY_VALUE) DATAOUT = IDATAIN;
`endif
  wire unused = &{IDELAY_TYPE, SIGNAL_PATTERN, IDELAY_VALUE == 0, C, CE, INC, LD, LDPIPEEN, REGRST, CINVCTRL, DATAIN, CNTVALUEIN};
endmodule
