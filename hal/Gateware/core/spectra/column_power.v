// The power in each column of one spectrum, from the lowest column to the highest.
//
// A column is four bins wide, and the bins on its edges are shared with its neighbours. So of its five bins, the
// outer two are added once and the inner three twice.
module column_power #(
    parameter [8:0] COLUMNS = 368
) (
    input wire clk,
    input wire reset,
    input wire start,
    output wire done,

    output wire [10:0] read_address,
    input wire [47:0] read_data,

    // The memory is free, and these hold, from power_strobe until next_column.
    output reg power_strobe,
    output wire [42:0] power,
    output reg [8:0] column,
    output wire is_last_column,
    input wire next_column
);
    localparam [10:0] COLUMN_AT_ZERO_HERTZ = {2'b00, COLUMNS} / 11'd2 - 11'd1;
    localparam [10:0] LOWEST_BIN = -(11'd4 * COLUMN_AT_ZERO_HERTZ + 11'd2);
    localparam [46:0] HALF_OF_LAST_BIT = 8;

    assign is_last_column = column == COLUMNS - 1'b1;
    assign done = next_column && is_last_column;
    wire column_starts = start || (next_column && !is_last_column);

    // Sixteen reads give the real and then the imaginary part of bins 0, 1, 1, 2, 2, 3, 3 and 4.
    reg reading;
    reg [3:0] read_count;
    reg [10:0] bin;
    assign read_address = bin;

    always @(posedge clk) begin
        if (reading) read_count <= read_count + 1'b1;
        if (read_count[1:0] == 2'd1) bin <= bin + 1'b1;
        if (&read_count) reading <= 1'b0;
        if (column_starts) reading <= 1'b1;
        if (next_column) column <= column + 1'b1;
        if (start) begin
            bin <= LOWEST_BIN;
            column <= 0;
        end

        if (reset) begin
            reading <= 1'b0;
            read_count <= 0;
        end
    end

    // The multiplier takes 16 bits. A part that needs more loses its lowest 8, which changes its square by under 1%.
    wire arrived_real = read_count[0];
    wire [23:0] part = arrived_real ? read_data[23:0] : read_data[47:24];
    wire part_is_large = part[23:15] != {9{part[23]}};

    reg signed [15:0] mantissa;
    reg [30:0] square;
    reg mantissa_is_large, square_is_large;
    reg part_ready, mantissa_ready, square_ready;
    reg [46:0] sum;
    wire [3:0] unused_fraction;
    assign {power, unused_fraction} = sum;

    always @(posedge clk) begin
        mantissa <= part_is_large ? part[23:8] : part[15:0];
        mantissa_is_large <= part_is_large;
        square <= mantissa * mantissa;
        square_is_large <= mantissa_is_large;
        if (square_ready) sum <= sum + (square_is_large ? {square, 16'd0} : {16'd0, square});
        if (column_starts) sum <= HALF_OF_LAST_BIT;

        {part_ready, mantissa_ready, square_ready} <= {reading, part_ready, mantissa_ready};
        power_strobe <= square_ready && !mantissa_ready;
        if (reset) {part_ready, mantissa_ready, square_ready, power_strobe} <= 0;
    end
endmodule
