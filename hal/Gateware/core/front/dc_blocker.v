// Subtracts a running mean, with a time constant of 1,024 samples, or 0.5 ms. The output changes at the strobe.
//
// The radio's DC lies outside the channel anyway. But it would use up the filters' range, and mislead iq_balance.
module dc_blocker (
    input wire clk,
    input wire reset,
    input wire strobe,
    input wire signed [14:0] sample,
    output reg signed [15:0] without_dc
);
    localparam FRACTION_BITS = 10;
    localparam MEAN_BITS = 15 + FRACTION_BITS;

    // Keeping the mean negated lets plain adders do the subtraction.
    reg [MEAN_BITS-1:0] minus_mean;
    wire [14:0] whole_part = minus_mean[MEAN_BITS-1:FRACTION_BITS];

    always @(posedge clk) begin
        if (strobe) begin
            without_dc <= {sample[14], sample} + {whole_part[14], whole_part};
            minus_mean <= minus_mean - {{(MEAN_BITS - 16) {without_dc[15]}}, without_dc};
        end

        if (reset) begin
            without_dc <= 0;
            minus_mean <= 0;
        end
    end
endmodule
