// One part's sum of products in the channel filter, scaled to a 16-bit sample that saturates and never wraps.
module filter_sum (
    input wire clk,
    input wire signed [15:0] part,
    input wire signed [15:0] tap,
    input wire accumulate,  // Set in the clock after each part and tap. The sum starts afresh when it is clear.
    output wire signed [15:0] sample,
    output wire is_clipped
);
    // The taps have 18 bits of fraction. Dropping only 15 gives a gain of 8, so that full scale is a stream with three
    // ones in four. A fifth-order converter is close to overload there.
    localparam FRACTION_BITS = 15;
    localparam SUM_BITS = 35;
    localparam [SUM_BITS-1:0] HALF_OF_LAST_BIT = 1 << (FRACTION_BITS - 1);
    localparam signed [15:0] HIGHEST = 16'sh7FFF, LOWEST = 16'sh8000;

    reg signed [31:0] product;
    reg [SUM_BITS-1:0] sum;

    always @(posedge clk) begin
        product <= part * tap;
        sum <= accumulate ? sum + {{(SUM_BITS - 32) {product[31]}}, product} : HALF_OF_LAST_BIT;
    end

    wire is_negative = sum[SUM_BITS-1];
    wire [4:0] top_bits = sum[SUM_BITS-1:FRACTION_BITS+15];
    assign is_clipped = top_bits != {5{is_negative}};
    assign sample = is_clipped ? (is_negative ? LOWEST : HIGHEST) : sum[FRACTION_BITS+:16];
endmodule
