// What the lint sees in place of the iCE40's PLL: the ports and parameters that icebreaker_clock uses. It passes its
// clock straight through, and locks only with settings that make 24 MHz from 12 MHz. Yosys uses the real part.
module SB_PLL40_PAD #(
    parameter FEEDBACK_PATH = "SIMPLE",
    parameter [3:0] DIVR = 4'd0,
    parameter [6:0] DIVF = 7'd0,
    parameter [2:0] DIVQ = 3'd0,
    parameter [2:0] FILTER_RANGE = 3'd0
) (
    input  wire PACKAGEPIN,
    input  wire RESETB,
    input  wire BYPASS,
    output wire PLLOUTGLOBAL,
    output wire LOCK
);
    localparam integer OUTPUT_MHZ = (12 * ({25'd0, DIVF} + 1) / ({28'd0, DIVR} + 1)) >> DIVQ;
    localparam SETTINGS_SUIT = FEEDBACK_PATH == "SIMPLE" && FILTER_RANGE == 3'd1 && OUTPUT_MHZ == 24;

    assign PLLOUTGLOBAL = PACKAGEPIN;
    assign LOCK = SETTINGS_SUIT && RESETB && !BYPASS;
endmodule
