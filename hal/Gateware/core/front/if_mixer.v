// Moves the channel from the low IF down to 0 Hz, at 2 MS/s. It also evens out the decimator's gain at the two clocks.
//
//     mixed_i = i cos + q sin        mixed_q = q cos - i sin
module if_mixer (
    input wire clk,
    input wire reset,
    input wire is_36_megahertz,
    input wire strobe,
    input wire signed [15:0] sample_i,  // These hold for four clocks from the strobe.
    input wire signed [15:0] sample_q,
    output wire mixed_strobe,
    output reg signed [15:0] mixed_i,  // These are valid only with their strobe.
    output wire signed [15:0] mixed_q
);
    `include "radio_if.vh"

    localparam SAMPLE_RATE_KHZ = 2000;
    localparam ANGLES = 16;
    localparam integer ANGLE_STEP = RADIO_IF_KHZ * ANGLES / SAMPLE_RATE_KHZ;
    localparam [3:0] QUARTER_CIRCLE = 4;
    localparam real PI = 3.141592653589793;
    localparam real PEAK_AT_32_MEGAHERTZ = 32767.0;
    localparam real PEAK_AT_36_MEGAHERTZ = PEAK_AT_32_MEGAHERTZ * 8192.0 / 13122.0;

    // A bias from here on would be a line in the middle of the channel, so the sums are kept whole and rounded once.
    localparam signed [30:0] HALF_OF_LAST_BIT = 1 << 14;

    (* rom_style = "block" *)
    reg signed [15:0] cosines[0:2*ANGLES-1];
    genvar entry;
    generate
        for (entry = 0; entry < 2 * ANGLES; entry = entry + 1) begin : fill
            localparam real PEAK = entry < ANGLES ? PEAK_AT_32_MEGAHERTZ : PEAK_AT_36_MEGAHERTZ;
            localparam integer COSINE = $rtoi(PEAK * $cos(2.0 * PI * entry / ANGLES));
            initial cosines[entry] = COSINE[15:0];
        end
    endgenerate

    // The four products start in the strobe's clock and the three after it, in the order of the formulas above.
    reg [6:1] clocks_after;
    reg [3:0] angle;
    reg [3:0] table_angle;
    assign mixed_strobe = clocks_after[6];

    always @(*) begin
        if (clocks_after[1]) table_angle = angle - QUARTER_CIRCLE;
        else if (clocks_after[3]) table_angle = angle + QUARTER_CIRCLE;
        else table_angle = angle;
    end

    reg signed [15:0] part, factor;
    reg signed [30:0] product, sum;
    wire is_first_product = clocks_after[2] || clocks_after[4];
    assign mixed_q = sum[30:15];

    always @(posedge clk) begin
        clocks_after <= {clocks_after[5:1], strobe};
        part <= clocks_after[1] || clocks_after[2] ? sample_q : sample_i;
        factor <= cosines[{is_36_megahertz, table_angle}];
        product <= part * factor;
        sum <= (is_first_product ? HALF_OF_LAST_BIT : sum) + product;
        if (clocks_after[4]) mixed_i <= sum[30:15];
        if (mixed_strobe) angle <= angle + ANGLE_STEP[3:0];
        if (reset) angle <= 0;
    end
endmodule
