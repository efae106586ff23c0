// A 2,048-point transform in place, from bit-reversed order to natural order, in 11 passes of 1,024 butterflies.
//
// Every pass halves its results, so no magnitude ever grows. The first pass pairs points whose Hann weights add up
// to 1, which leaves a spare bit for the later turns. So no input can overflow it.
module fourier_transform (
    input wire clk,
    input wire reset,
    input wire start,
    output wire done,

    output wire write,
    output reg [10:0] address,
    output wire [47:0] write_data,
    input wire [47:0] read_data
);
    // The distance between a butterfly's two points. Its one set bit moves up with each pass, and out after the last.
    reg [10:0] span;
    reg [1:0] phase;
    reg [9:0] angle;

    // Point a of each of the three butterflies under way, and whether there is one. butterfly.v has the timetable.
    reg [10:0] entering, turning, leaving;
    reg is_entering, is_turning, is_leaving;

    wire [10:0] entering_b = entering | span;
    wire running = is_entering || is_turning || is_leaving;
    wire pass_ends = phase == 2'd3 && is_leaving && !is_turning;
    assign done = pass_ends && span[10];
    assign write = is_leaving && (phase == 2'd1 || phase == 2'd2);

    always @(*) begin
        case (phase)
            2'd0: address = entering_b;
            2'd1: address = leaving;
            2'd2: address = leaving | span;
            2'd3: address = turning;
        endcase
    end

    // The angle goes through half a circle in `span` butterflies, so its step is the span with its bits reversed.
    wire [9:0] angle_step;
    genvar place;
    generate
        for (place = 0; place < 10; place = place + 1) begin : reverse
            assign angle_step[place] = span[10-place];
        end
    endgenerate

    always @(posedge clk) begin
        if (running) phase <= phase + 1'b1;
        if (phase == 2'd3) begin
            {leaving, is_leaving} <= {turning, is_turning};
            {turning, is_turning} <= {entering, is_entering};
            if (is_entering) begin
                entering <= (entering_b + 1'b1) & ~span;
                angle <= angle + angle_step;
                is_entering <= !(&entering_b);
            end
        end

        // A pass begins only when the last has left the pipeline, since it reads what that one wrote.
        if (pass_ends) begin
            span <= span << 1;
            is_entering <= !done;
        end

        if (start) begin
            span <= 1;
            is_entering <= 1'b1;
        end

        if (reset) begin
            phase <= 0;
            angle <= 0;
            entering <= 0;
            {is_entering, is_turning, is_leaving} <= 0;
        end
    end

    wire signed [15:0] factor;

    twiddle_table twiddles (
        .clk(clk),
        .angle(angle),
        .phase(phase),
        .factor(factor)
    );

    butterfly arithmetic (
        .clk(clk),
        .phase(phase),
        .factor(factor),
        .read_data(read_data),
        .write_data(write_data)
    );
endmodule
