// Turns the points a and b into (a + t) / 2 and (a - t) / 2, where t is b turned by a twiddle factor. A new butterfly
// begins every four clocks, and each takes eleven, so three are under way at once:
//
//   clock  phase  memory        arithmetic
//     0      0    read b
//     1      1                  take b
//    2-5    2-1                 multiply: b.real cos, b.imaginary sin, b.real -sin, b.imaginary cos
//     6      2                  take t.real
//     7      3    read a
//     8      0                  take t.imaginary and a
//     9      1    write the sum
//    10      2    write the difference
module butterfly (
    input wire clk,
    input wire [1:0] phase,
    input wire signed [15:0] factor,
    input wire [47:0] read_data,  // A point is its imaginary part, then its real part.
    output wire [47:0] write_data
);
    localparam PART_BITS = 24;
    localparam GUARD_BITS = 3;

    // Added to both products of a part of t, in 128ths of its last bit, this rounds their sum to the nearest.
    localparam signed [30:0] ROUNDING = 36;

    // The parts of b take turns at the multiplier.
    reg [PART_BITS-1:0] operand;
    reg [PART_BITS-1:0] next_operand;

    always @(posedge clk) begin
        if (phase == 2'd1) {next_operand, operand} <= read_data;
        else {next_operand, operand} <= {operand, next_operand};
    end

    // A part is too wide for a multiplier of 16 bits, so it is multiplied in two pieces.
    reg signed [30:0] upper_product;
    reg signed [23:0] lower_product;
    reg [PART_BITS+GUARD_BITS-1:0] product;
    wire [15:0] lower_carry;
    wire [7:0] unused_lower_fraction;
    wire [PART_BITS+GUARD_BITS-1:0] whole_product;
    wire [3:0] unused_fraction;
    assign {lower_carry, unused_lower_fraction} = lower_product;
    assign {whole_product, unused_fraction} = upper_product + {{15{lower_carry[15]}}, lower_carry};

    always @(posedge clk) begin
        upper_product <= $signed(operand[23:8]) * factor + ROUNDING;
        lower_product <= $signed({1'b0, operand[7:0]}) * factor;
        product <= whole_product;
    end

    // Each part of t is the sum of two products.
    reg [PART_BITS+GUARD_BITS-1:0] products;
    wire [PART_BITS-1:0] turned_part = products[GUARD_BITS+:PART_BITS];
    wire is_first_product = !phase[0];

    always @(posedge clk) products <= is_first_product ? product : products + product;

    // Once the sum is written, t is inverted. With a carry into the adder, the same adder then gives the difference.
    reg [PART_BITS-1:0] a_real, a_imaginary;
    reg [PART_BITS-1:0] t_real, t_imaginary;
    wire is_difference = phase[1];

    always @(posedge clk) begin
        if (phase == 2'd0) {a_imaginary, a_real} <= read_data;
        if (phase == 2'd2) t_real <= turned_part;
        if (phase == 2'd0) t_imaginary <= turned_part;
        if (phase == 2'd1) {t_imaginary, t_real} <= ~{t_imaginary, t_real};
    end

    // A half is rounded to the odd neighbour. Always rounding one way would build up a false line at 0 Hz.
    function [PART_BITS-1:0] half_sum(input [PART_BITS-1:0] a, input [PART_BITS-1:0] t, input carry);
        reg [PART_BITS:0] sum;
        begin
            sum = {a[PART_BITS-1], a} + {t[PART_BITS-1], t} + {{PART_BITS{1'b0}}, carry};
            half_sum = {sum[PART_BITS:2], sum[1] | sum[0]};
        end
    endfunction

    assign write_data = {half_sum(a_imaginary, t_imaginary, is_difference), half_sum(a_real, t_real, is_difference)};
endmodule
