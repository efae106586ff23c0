// Adds up each column's power over the spectra of a slot, and gives the total as a level with the last of them.
// The caller points the memory at the column's total from power_strobe until next_column.
module slot_level (
    input wire clk,
    input wire reset,
    input wire is_first_spectrum,
    input wire is_last_spectrum,

    input wire power_strobe,
    input wire [42:0] power,
    output wire next_column,

    input wire [47:0] stored_total,
    output reg write,
    output wire [47:0] total,

    output wire level_strobe,
    output wire [10:0] level
);
    // Five bits more than a power hold the sum of up to 32.
    wire [47:0] wide_power = {5'd0, power};
    assign total = is_first_spectrum ? wide_power : stored_total + wide_power;
    assign next_column = is_last_spectrum ? level_strobe : write;

    always @(posedge clk) write <= power_strobe && !reset;

    logarithm to_level (
        .clk(clk),
        .reset(reset),
        .energy_strobe(write && is_last_spectrum),
        .energy(total),
        .level_strobe(level_strobe),
        .level(level)
    );
endmodule
