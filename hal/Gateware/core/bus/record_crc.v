// CRC-16/CCITT-FALSE, a bit at a time. Feeding it its own top bit shifts the result out, highest bit first.
module record_crc (
    input  wire clk,
    input  wire start,
    input  wire bit_strobe,
    input  wire bit_in,
    output wire top_bit
);
    localparam [15:0] POLYNOMIAL = 16'h1021;
    localparam [15:0] START_VALUE = 16'hFFFF;

    reg [15:0] remainder;
    assign top_bit = remainder[15];

    always @(posedge clk) begin
        if (start) remainder <= START_VALUE;
        else if (bit_strobe) remainder <= {remainder[14:0], 1'b0} ^ (top_bit != bit_in ? POLYNOMIAL : 16'd0);
    end
endmodule
