// From the radio's two bit streams, on its own clock, to samples at 2 MS/s on the core's clock.
//
// Clock crossing: the radio's side holds each pair of sums for 500 ns, and turns a toggle over when it has a new pair.
// The core sees the toggle through two flip-flops and takes the sums 83 to 125 ns after they changed. Neither side ever
// waits for the other, so the radio's clock may stop and start at any moment.
module cic_decimator (
    input wire radio_clk,
    input wire radio_i,
    input wire radio_q,

    input wire clk,
    input wire is_36_megahertz,
    output reg strobe,  // Every 11 to 13 clocks. The samples hold in between.
    output wire signed [14:0] sample_i,
    output wire signed [14:0] sample_q
);
    localparam [4:0] BITS_AT_32_MEGAHERTZ = 16;
    localparam [4:0] BITS_AT_36_MEGAHERTZ = 18;

    // Clock crossing: the rate is one bit that seldom changes, so two flip-flops carry it to the radio's side.
    reg [1:0] rate_seen;
    wire [4:0] bits_per_sample = rate_seen[1] ? BITS_AT_36_MEGAHERTZ : BITS_AT_32_MEGAHERTZ;

    // The count reaches 1 from any value, so it needs no reset.
    reg [4:0] bits_left = 0;
    reg dump;
    reg toggle = 0;

    always @(negedge radio_clk) begin
        rate_seen <= {rate_seen[0], is_36_megahertz};
        bits_left <= bits_left == 1 ? bits_per_sample : bits_left - 1'b1;
        dump <= bits_left == 1;
        if (dump) toggle <= !toggle;
    end

    reg [2:0] toggle_seen;
    wire take = toggle_seen[2] != toggle_seen[1];

    always @(posedge clk) begin
        toggle_seen <= {toggle_seen[1:0], toggle};
        strobe <= take;
    end

    cic_filter in_phase (
        .radio_clk(radio_clk),
        .stream(radio_i),
        .dump(dump),
        .clk(clk),
        .take(take),
        .sample(sample_i)
    );

    cic_filter quadrature (
        .radio_clk(radio_clk),
        .stream(radio_q),
        .dump(dump),
        .clk(clk),
        .take(take),
        .sample(sample_q)
    );
endmodule
