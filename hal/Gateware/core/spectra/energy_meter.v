// The energy in each of 368 columns in each slot, from samples at 250 kS/s. docs/gateware-signals.md has its figures.
//
// A slot is 25,600 samples, counted from reset. Each 1,024 of them have a Hann-windowed spectrum of 2,048 points
// centred on them, so a slot's row of levels leaves once 512 samples of the next slot have arrived. Column 183 is at
// 0 Hz. A level is a mean of 32 log2(power): noise of 1 LSB rms in I and in Q gives about 107, and no input gives
// more than 1,363.
//
// Windowing, transforming and measuring take turns at one memory, and need at most 74,000 of the 98,304 clocks that
// 1,024 samples last at 24 MHz.
module energy_meter (
    input wire clk,
    input wire reset,

    input wire sample_strobe,
    input wire signed [15:0] sample_i,
    input wire signed [15:0] sample_q,
    input wire sample_blank,
    output wire sample_ready,  // A sample in this clock is taken. At the radio's pace it always is.

    output wire level_strobe,  // Strobes are more than 20 clocks apart.
    output wire [10:0] level,
    output wire level_last,
    output wire level_blank,  // Some sample of the slot was blank. It holds through the row.
    output wire idle  // Nothing more happens until a sample arrives.
);
    localparam [4:0] SPECTRA_PER_SLOT = 25;
    localparam [8:0] COLUMNS = 368;
    localparam [1:0] WAITING = 0, WINDOWING = 1, TRANSFORMING = 2, MEASURING = 3;

    reg [1:0] step;
    reg [4:0] spectrum;
    wire window_ready, windowed, transformed, measured;
    wire spectrum_starts = step == WAITING && window_ready;
    wire is_last_spectrum = spectrum == SPECTRA_PER_SLOT - 1'b1;
    assign idle = step == WAITING && !window_ready && sample_ready;

    always @(posedge clk) begin
        if (spectrum_starts) step <= WINDOWING;
        if (windowed) step <= TRANSFORMING;
        if (transformed) step <= MEASURING;
        if (measured) begin
            step <= WAITING;
            spectrum <= is_last_spectrum ? 5'd0 : spectrum + 1'b1;
        end

        if (reset) begin
            step <= WAITING;
            spectrum <= 0;
        end
    end

    wire [10:0] ring_sample;
    wire ring_q, ring_granted;
    wire [15:0] ring_data;

    sample_ring #(
        .SPECTRA_PER_SLOT(SPECTRA_PER_SLOT)
    ) samples (
        .clk(clk),
        .reset(reset),
        .sample_strobe(sample_strobe),
        .sample_i(sample_i),
        .sample_q(sample_q),
        .sample_blank(sample_blank),
        .sample_ready(sample_ready),
        .slot_blank(level_blank),
        .window_ready(window_ready),
        .next_window(windowed),
        .read_sample(ring_sample),
        .read_q(ring_q),
        .read_granted(ring_granted),
        .read_data(ring_data)
    );

    wire window_writes, transform_writes, total_writes;
    wire [10:0] window_address, transform_address, bin_address;
    wire [47:0] window_data, transform_data, total, read_data;

    hann_window window (
        .clk(clk),
        .reset(reset),
        .start(spectrum_starts),
        .done(windowed),
        .read_sample(ring_sample),
        .read_q(ring_q),
        .read_granted(ring_granted),
        .read_data(ring_data),
        .write(window_writes),
        .write_address(window_address),
        .write_data(window_data)
    );

    fourier_transform transform (
        .clk(clk),
        .reset(reset),
        .start(windowed),
        .done(transformed),
        .write(transform_writes),
        .address(transform_address),
        .write_data(transform_data),
        .read_data(read_data)
    );

    wire power_strobe, is_last_column, next_column;
    wire [42:0] power;
    wire [8:0] column;

    column_power #(
        .COLUMNS(COLUMNS)
    ) powers (
        .clk(clk),
        .reset(reset),
        .start(transformed),
        .done(measured),
        .read_address(bin_address),
        .read_data(read_data),
        .power_strobe(power_strobe),
        .power(power),
        .column(column),
        .is_last_column(is_last_column),
        .next_column(next_column)
    );

    slot_level levels (
        .clk(clk),
        .reset(reset),
        .spectrum(spectrum),
        .power_strobe(power_strobe),
        .power(power),
        .next_column(next_column),
        .stored_total(read_data),
        .write(total_writes),
        .total(total),
        .level_strobe(level_strobe),
        .level(level)
    );

    assign level_last = level_strobe && is_last_column;

    // The lower half of the memory holds the spectrum, and the upper half each column's total for the slot so far.
    reg total_is_open;
    always @(posedge clk) total_is_open <= (power_strobe || total_is_open) && !next_column && !reset;
    wire wants_total = power_strobe || total_is_open;
    wire [11:0] measuring_address = wants_total ? {3'b100, column} : {1'b0, bin_address};
    reg [11:0] address;
    reg [47:0] write_data;

    always @(*) begin
        case (step)
            WINDOWING: address = {1'b0, window_address};
            TRANSFORMING: address = {1'b0, transform_address};
            default: address = measuring_address;
        endcase

        case (step)
            WINDOWING: write_data = window_data;
            TRANSFORMING: write_data = transform_data;
            default: write_data = total;
        endcase
    end

    single_port_ram #(
        .WORD_BITS(48),
        .ADDRESS_BITS(12)
    ) memory (
        .clk(clk),
        .write(window_writes || transform_writes || total_writes),
        .address(address),
        .write_data(write_data),
        .read_data(read_data)
    );
endmodule
