// An ECP5 delay line, of 25 ps a tap. Verilator takes it for a wire.
module DELAYG #(parameter DEL_MODE = "USER_DEFINED", parameter DEL_VALUE = 0) (input A, output Z);
`ifdef VERILATOR
  assign Z = A;
`else
  assign #(0.025 * DEL_VALUE) Z = A;
`endif
  wire unused = &{DEL_MODE, DEL_VALUE == 0};
endmodule
