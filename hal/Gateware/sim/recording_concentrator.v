// The concentrator from after its decimator to its SPI pins, for obdec flags --detector gateware.
//
// Each of its three parts has a clock of its own here. They are all the core's one clock, but the bench leaves out the
// edges of a part that has nothing to do.
module recording_concentrator (
    input wire meter_clk,
    input wire detector_clk,
    input wire bus_clk,
    input wire reset,

    input  wire               sample_strobe,
    input  wire signed [15:0] sample_i,
    input  wire signed [15:0] sample_q,
    output wire               sample_ready,

    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire spi_miso,

    output wire meter_idle,
    output wire level_strobe,
    output wire detector_idle,
    output wire detector_strobe
);
    wire [10:0] level;
    wire level_last, level_blank;
    energy_meter meter (
        .clk(meter_clk),
        .reset(reset),
        .sample_strobe(sample_strobe),
        .sample_i(sample_i),
        .sample_q(sample_q),
        .sample_blank(1'b0),
        .sample_ready(sample_ready),
        .level_strobe(level_strobe),
        .level(level),
        .level_last(level_last),
        .level_blank(level_blank),
        .idle(meter_idle)
    );

    wire detector_flag, detector_last, detector_blank;
    flag_detector detector (
        .clk(detector_clk),
        .reset(reset),
        .level_strobe(level_strobe),
        .level(level),
        .level_last(level_last),
        .level_blank(level_blank),
        .flag_strobe(detector_strobe),
        .flag(detector_flag),
        .flag_last(detector_last),
        .flag_blank(detector_blank),
        .idle(detector_idle)
    );

    wire [3:0] unused_address;
    wire [7:0] unused_write_data;
    wire unused_write_strobe, unused_running, unused_slot_ended;
    concentrator_bus #(
        .HAS_RADIO_BRIDGE(1'b0),
        .HAS_REPLAY_PORT(1'b0)
    ) bus (
        .clk(bus_clk),
        .reset(reset),
        .spi_select_n(spi_select_n),
        .spi_clock(spi_clock),
        .spi_mosi(spi_mosi),
        .spi_miso(spi_miso),
        .detector_strobe(detector_strobe),
        .detector_flag(detector_flag),
        .detector_last(detector_last),
        .detector_blank(detector_blank),
        .detector_restart(1'b0),
        .sample_clipped(1'b0),
        .replay_active(1'b0),
        .replay_strobe(1'b0),
        .replay_flag(1'b0),
        .replay_last(1'b0),
        .replay_blank(1'b0),
        .replay_restart(1'b0),
        .slot_late(1'b0),
        .slot_damaged(1'b0),
        .bridge_write_strobe(unused_write_strobe),
        .bridge_address(unused_address),
        .bridge_write_data(unused_write_data),
        .bridge_read_data(8'd0),
        .running(unused_running),
        .slot_ended(unused_slot_ended)
    );
endmodule
