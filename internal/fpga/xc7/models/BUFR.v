// A 7-series clock buffer for one region, which does not divide.
module BUFR #(parameter BUFR_DIVIDE = "BYPASS") (input I, CE, CLR, output O);
  assign O = I;
  wire unused = &{BUFR_DIVIDE, CE, CLR};
endmodule
