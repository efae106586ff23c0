// Sends the host a report of five serial bytes: a mark, the status, the next number, and the complements of those two.
// The inputs must hold until it has left.
module replay_reporter #(
    parameter BIT_CLOCKS = 52
) (
    input  wire       clk,
    input  wire       reset,
    input  wire       start_strobe,
    input  wire [7:0] status,
    input  wire [7:0] next_number,
    output reg        uart_tx,
    output wire       idle
);
    localparam TIMER_BITS = $clog2(BIT_CLOCKS);
    localparam LAST_CLOCK = BIT_CLOCKS - 1;
    localparam [7:0] MARK = 8'h52;
    localparam [2:0] LAST_BYTE = 3'd4;

    // The data bits are numbered 0 to 7, and the start bit comes just before them as the count wraps.
    localparam [3:0] START_BIT = 4'd15;
    localparam [3:0] STOP_BIT = 4'd8;

    reg                   sending;
    reg  [TIMER_BITS-1:0] timer;
    reg  [           3:0] bit_number;
    reg  [           2:0] byte_number;
    wire                  bit_ends = timer == LAST_CLOCK[TIMER_BITS-1:0];
    wire                  byte_ends = bit_ends && bit_number == STOP_BIT;

    always @(posedge clk) begin
        if (reset || (byte_ends && byte_number == LAST_BYTE)) sending <= 1'b0;
        else if (start_strobe) sending <= 1'b1;

        timer <= !sending || bit_ends ? 0 : timer + 1'b1;

        if (!sending || byte_ends) bit_number <= START_BIT;
        else if (bit_ends) bit_number <= bit_number + 1'b1;

        if (!sending) byte_number <= 0;
        else if (byte_ends) byte_number <= byte_number + 1'b1;
    end

    wire status_bit = status[bit_number[2:0]];
    wire number_bit = next_number[bit_number[2:0]];
    reg  data_bit;
    always @* begin
        case (byte_number)
            3'd0: data_bit = MARK[bit_number[2:0]];
            3'd1: data_bit = status_bit;
            3'd2: data_bit = number_bit;
            3'd3: data_bit = !status_bit;
            default: data_bit = !number_bit;
        endcase
    end

    always @(posedge clk) begin
        if (!sending || bit_number == STOP_BIT) uart_tx <= 1'b1;
        else if (bit_number == START_BIT) uart_tx <= 1'b0;
        else uart_tx <= data_bit;
    end

    assign idle = !sending;
endmodule
