// Copies 2,048 samples from the ring to the transform's memory, weighted by a Hann window and in bit-reversed order.
// Each 16-bit part gains 8 bits of fraction on the way, so that the transform's rounding is lost in the weakest noise.
module hann_window (
    input wire clk,
    input wire reset,
    input wire start,
    output wire done,

    output wire [10:0] read_sample,
    output wire read_q,
    input wire read_granted,
    input wire signed [15:0] read_data,

    output wire write,
    output wire [10:0] write_address,
    output wire [47:0] write_data  // The imaginary part, then the real
);
    localparam POINTS = 2048;
    localparam real PI = 3.141592653589793;
    localparam real PEAK_WEIGHT = 32767.0;
    localparam signed [30:0] HALF_OF_LAST_BIT = 64;

    // The window is symmetric, so the table holds only its rising half.
    reg [14:0] rising_half[0:POINTS/2-1];
    genvar entry;
    generate
        for (entry = 0; entry < POINTS / 2; entry = entry + 1) begin : fill
            localparam real SINE = $sin(PI * (entry + 0.5) / POINTS);
            localparam integer WEIGHT = $rtoi(PEAK_WEIGHT * SINE * SINE + 0.5);
            initial rising_half[entry] = WEIGHT[14:0];
        end
    endgenerate

    // Step 1: ask for each part in turn, and look up its weight.
    reg reading;
    reg [11:0] part;
    assign {read_sample, read_q} = part;
    wire is_falling = read_sample[10];
    wire [9:0] from_nearer_end = is_falling ? ~read_sample[9:0] : read_sample[9:0];

    // The first quarter of the first window lies before the first sample, where the ring holds nothing.
    reg before_first_sample;
    reg [14:0] weight;
    reg part_is_missing;
    reg part_arrived;

    always @(posedge clk) begin
        weight <= rising_half[from_nearer_end];
        part_is_missing <= before_first_sample && !read_sample[9];
        part_arrived <= reading && read_granted;
        if (read_sample[9]) before_first_sample <= 1'b0;
        if (start) reading <= 1'b1;
        if (reading && read_granted) begin
            part <= part + 1'b1;
            if (&part) reading <= 1'b0;
        end

        if (reset) begin
            reading <= 1'b0;
            part <= 0;
            part_arrived <= 1'b0;
            before_first_sample <= 1'b1;
        end
    end

    // Step 2: multiply.
    reg signed [15:0] part_value;
    reg signed [15:0] part_weight;
    reg signed [30:0] product;
    reg factors_ready;
    reg product_ready;

    always @(posedge clk) begin
        part_value <= part_is_missing ? 16'sd0 : read_data;
        part_weight <= {1'b0, weight};
        product <= part_value * part_weight + HALF_OF_LAST_BIT;
        factors_ready <= part_arrived && !reset;
        product_ready <= factors_ready && !reset;
    end

    // Step 3: hold the real part until the imaginary one follows, and write both.
    wire [23:0] weighted;
    wire [6:0] unused_fraction;
    assign {weighted, unused_fraction} = product;

    reg [23:0] weighted_real;
    reg [10:0] written_sample;
    reg has_real;
    assign write = product_ready && has_real;
    assign write_data = {weighted, weighted_real};
    assign done = write && &written_sample;

    genvar place;
    generate
        for (place = 0; place < 11; place = place + 1) begin : reverse
            assign write_address[place] = written_sample[10-place];
        end
    endgenerate

    always @(posedge clk) begin
        if (product_ready) begin
            weighted_real <= weighted;
            has_real <= !has_real;
        end
        if (write) written_sample <= written_sample + 1'b1;

        if (reset) begin
            has_real <= 1'b0;
            written_sample <= 0;
        end
    end
endmodule
