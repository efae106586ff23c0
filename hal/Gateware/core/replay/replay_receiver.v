// Receives serial bytes: 8 data bits, no parity and one stop bit. A byte with no stop bit is dropped.
module replay_receiver #(
    parameter BIT_CLOCKS = 52
) (
    input  wire       clk,
    input  wire       reset,
    input  wire       uart_rx,
    output reg        byte_strobe,
    // Holds until the next byte's first data bit.
    output reg  [7:0] byte_value,
    output wire       idle
);
    localparam TIMER_BITS = $clog2(BIT_CLOCKS);
    localparam LAST_CLOCK = BIT_CLOCKS - 1;
    localparam MIDDLE_CLOCK = BIT_CLOCKS / 2;
    localparam [3:0] START_BIT = 4'd0;
    localparam [3:0] STOP_BIT = 4'd9;

    // The host's bits have no relation to clk, so the pin passes two flip-flops before anything depends on it.
    reg unsettled_line;
    reg line;
    always @(posedge clk) begin
        unsettled_line <= uart_rx;
        line <= unsettled_line;
    end

    reg                  receiving;
    reg [TIMER_BITS-1:0] timer;
    reg [           3:0] bit_number;

    // The timer starts half way, so that it runs out in the middle of each bit.
    wire                 samples = receiving && timer == LAST_CLOCK[TIMER_BITS-1:0];
    always @(posedge clk) begin
        if (!receiving) begin
            timer <= MIDDLE_CLOCK[TIMER_BITS-1:0];
            bit_number <= START_BIT;
        end else if (samples) begin
            timer <= 0;
            bit_number <= bit_number + 1'b1;
        end else begin
            timer <= timer + 1'b1;
        end
    end

    wire was_glitch = samples && bit_number == START_BIT && line;
    wire ends = samples && bit_number == STOP_BIT;
    always @(posedge clk) begin
        if (reset || was_glitch || ends) receiving <= 1'b0;
        else if (!line) receiving <= 1'b1;

        // The start bit is shifted in too, and has left again by the end.
        if (samples && !ends) byte_value <= {line, byte_value[7:1]};
        byte_strobe <= ends && line;
    end

    assign idle = !receiving && !byte_strobe;
endmodule
