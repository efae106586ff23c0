// Undoes the radio's mismatch between I and Q, which would mirror other users of the band into the channel:
//
//     balanced_q = q + gain * q + skew * i
//
// It needs no calibration. Any signal off 0 Hz turns evenly about the origin, so I is as often larger than Q as it is
// smaller, and their signs agree as often as they differ. Each sample moves the two trims one step towards that.
module iq_balance (
    input wire clk,
    input wire reset,
    input wire strobe,
    input wire signed [15:0] sample_i,  // These hold until the next strobe, and I passes on as it is.
    input wire signed [15:0] sample_q,
    output wire balanced_strobe,
    output wire signed [15:0] balanced_q
);
    // The converters' own noise has no mismatch, and would pull the trims back to 0 between signals. So only samples
    // of 128 or more teach them, which is 30 dB below full scale at 32 MHz.
    localparam WEAK_BITS = 7;

    // The data sheet allows 1 dB and 3 degrees, which need a gain of 0.124 and a skew of 0.052. The limits also keep
    // balanced_q within its 16 bits.
    localparam signed [3:0] GAIN_LIMIT_IN_32NDS = 5;
    localparam signed [3:0] SKEW_LIMIT_IN_32NDS = 2;
    localparam GUARD_BITS = 2;

    wire signed [15:0] gain, skew;
    reg [4:1] clocks_after;
    assign balanced_strobe = clocks_after[4];

    reg signed [15:0] part, trim;
    reg signed [31:0] product;
    wire [16:0] correction;
    wire [14:0] unused_product_fraction;
    assign {correction, unused_product_fraction} = product;

    reg [15+GUARD_BITS:0] sum;
    assign balanced_q = sum[GUARD_BITS+:16];

    always @(posedge clk) begin
        clocks_after <= {clocks_after[3:1], strobe};
        part <= strobe ? sample_q : sample_i;
        trim <= strobe ? gain : skew;
        product <= part * trim;
        if (clocks_after[1]) sum <= {sample_q, {GUARD_BITS{1'b0}}};
        if (clocks_after[2] || clocks_after[3]) sum <= sum + {correction[16], correction};
    end

    // Inverting a negative number gives its size less one, for I and Q alike.
    wire [14:0] size_of_i = sample_i[14:0] ^ {15{sample_i[15]}};
    wire [14:0] size_of_q = balanced_q[14:0] ^ {15{balanced_q[15]}};
    reg teaches, q_is_larger, signs_agree;

    always @(posedge clk) begin
        teaches <= balanced_strobe && (size_of_i[14:WEAK_BITS] != 0 || size_of_q[14:WEAK_BITS] != 0);
        q_is_larger <= size_of_q > size_of_i;
        signs_agree <= sample_i[15] == balanced_q[15];
    end

    balance_trim #(
        .LIMIT_IN_32NDS(GAIN_LIMIT_IN_32NDS)
    ) gain_trim (
        .clk(clk),
        .reset(reset),
        .step(teaches),
        .down(q_is_larger),
        .trim(gain)
    );

    balance_trim #(
        .LIMIT_IN_32NDS(SKEW_LIMIT_IN_32NDS)
    ) skew_trim (
        .clk(clk),
        .reset(reset),
        .step(teaches),
        .down(signs_agree),
        .trim(skew)
    );
endmodule
