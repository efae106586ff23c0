// level = 32 log2(energy), rounded down, or 0 for no energy. It takes a clock for each leading zero, and two more.
module logarithm (
    input wire clk,
    input wire reset,
    input wire energy_strobe,
    input wire [47:0] energy,
    output reg level_strobe,
    output reg [10:0] level
);
    localparam [5:0] TOP_BIT = 47;
    localparam MANTISSAS = 64;
    localparam real STEPS_PER_OCTAVE = 32.0;

    // The steps within an octave, for each value of the six bits that follow the leading one.
    (* rom_style = "logic" *)
    reg [4:0] steps[0:MANTISSAS-1];
    genvar entry;
    generate
        for (entry = 0; entry < MANTISSAS; entry = entry + 1) begin : fill
            localparam real OCTAVES = $ln(1.0 + (entry + 0.5) / MANTISSAS) / $ln(2.0);
            localparam integer STEPS = $rtoi(STEPS_PER_OCTAVE * OCTAVES);
            initial steps[entry] = STEPS[4:0];
        end
    endgenerate

    reg searching;
    reg [47:0] shifted;
    reg [5:0] octave;
    wire found = searching && (shifted[TOP_BIT] || octave == 0);

    always @(posedge clk) begin
        level_strobe <= found;
        if (searching) begin
            shifted <= shifted << 1;
            octave <= octave - 1'b1;
        end

        if (found) begin
            level <= {octave, steps[shifted[TOP_BIT-1-:6]]};
            searching <= 1'b0;
        end

        if (energy_strobe) begin
            shifted <= energy;
            octave <= TOP_BIT;
            searching <= 1'b1;
        end

        if (reset) {searching, level_strobe} <= 0;
    end
endmodule
