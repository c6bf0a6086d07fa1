// A 7-series clock buffer for the registers of one bank's pins.
module BUFIO (input I, output O);
  assign O = I;
endmodule
