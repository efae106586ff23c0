// One of iq_balance's two corrections: a number with 17 bits of fraction that moves by single steps, within limits.
module balance_trim #(
    parameter signed [3:0] LIMIT_IN_32NDS = 1
) (
    input wire clk,
    input wire reset,
    input wire step,
    input wire down,
    output reg signed [15:0] trim
);
    wire signed [3:0] whole_32nds = trim[15:12];
    wire is_at_limit = down ? whole_32nds == ~LIMIT_IN_32NDS : whole_32nds == LIMIT_IN_32NDS;

    always @(posedge clk) begin
        if (step && !is_at_limit) trim <= trim + (down ? -16'sd1 : 16'sd1);
        if (reset) trim <= 0;
    end
endmodule
