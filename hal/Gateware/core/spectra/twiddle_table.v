// The four real factors of a butterfly's turn by -angle, one in each clock: cos, sin, -sin and cos. An angle counts
// 2,048ths of a circle. The factor for `phase` appears two clocks later, with 15 bits of fraction.
module twiddle_table (
    input wire clk,
    input wire [9:0] angle,
    input wire [1:0] phase,
    output reg signed [15:0] factor
);
    localparam HALF_CIRCLE = 1024;
    localparam [9:0] QUARTER_CIRCLE = 512;
    localparam real PI = 3.141592653589793;

    // Entries are rounded down, so that inverting the bits negates one as exactly as it is stored.
    localparam real JUST_UNDER_ONE = 32767.999;

    reg [14:0] sines[0:HALF_CIRCLE-1];
    genvar entry;
    generate
        for (entry = 0; entry < HALF_CIRCLE; entry = entry + 1) begin : fill
            localparam integer SINE = $rtoi(JUST_UNDER_ONE * $sin(PI * entry / HALF_CIRCLE));
            initial sines[entry] = SINE[14:0];
        end
    endgenerate

    wire wants_cosine = phase == 2'd0 || phase == 2'd3;
    wire [9:0] sine_angle = wants_cosine ? angle + QUARTER_CIRCLE : angle;
    reg [14:0] magnitude;
    reg is_negative;

    always @(posedge clk) begin
        magnitude <= sines[sine_angle];
        is_negative <= wants_cosine ? angle >= QUARTER_CIRCLE : phase == 2'd2;
        factor <= is_negative ? ~{1'b0, magnitude} : {1'b0, magnitude};
    end
endmodule
