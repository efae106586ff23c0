// A column's level in a slot: the weighted mean of its levels in the slot's 25 spectra, given with the last of them.
// LevelMeter.cs is its twin on the desktop, and says why levels are averaged and not powers.
// The caller points the memory at the column's total from power_strobe until next_column.
module slot_level (
    input wire clk,
    input wire reset,
    input wire [4:0] spectrum,

    input wire power_strobe,
    input wire [42:0] power,
    output wire next_column,

    input wire [47:0] stored_total,
    output reg write,
    output wire [47:0] total,

    output wire level_strobe,
    output wire [10:0] level
);
    localparam [4:0] LAST_SPECTRUM = 24;

    // The weights add up to 64, so a total has six bits more than a level.
    localparam LEVEL_BITS = 11, WEIGHT_BITS = 6, TOTAL_BITS = LEVEL_BITS + WEIGHT_BITS;

    wire spectrum_level_strobe;
    wire [LEVEL_BITS-1:0] spectrum_level;

    logarithm to_level (
        .clk(clk),
        .reset(reset),
        .energy_strobe(power_strobe),
        .energy({5'd0, power}),
        .level_strobe(spectrum_level_strobe),
        .level(spectrum_level)
    );

    wire [TOTAL_BITS-1:0] wide_level = {{WEIGHT_BITS{1'b0}}, spectrum_level};
    reg [TOTAL_BITS-1:0] weighted;

    always @(*) begin
        case (spectrum)
            0, 24: weighted = 0;
            1, 2, 22, 23: weighted = wide_level;
            3, 4, 5, 6, 18, 19, 20, 21: weighted = wide_level << 1;
            default: weighted = wide_level << 2;
        endcase
    end

    wire [47-TOTAL_BITS:0] unused_stored = stored_total[47:TOTAL_BITS];
    reg [TOTAL_BITS-1:0] sum;

    always @(posedge clk) begin
        sum <= spectrum == 0 ? 0 : stored_total[TOTAL_BITS-1:0] + weighted;
        write <= spectrum_level_strobe && !reset;
    end

    assign total = {{48 - TOTAL_BITS{1'b0}}, sum};
    assign next_column = write;
    assign level_strobe = write && spectrum == LAST_SPECTRUM;
    assign level = sum[TOTAL_BITS-1:WEIGHT_BITS];
endmodule
