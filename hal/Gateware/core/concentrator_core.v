// The whole concentrator, free of any board or make of FPGA. docs/concentrator.md describes it.
//
//     radio -> radio_front -> energy_meter -> flag_detector -+
//                                                            +-> concentrator_bus <-> SPI
//     serial port <-> replay_port ---------------------------+          ^
//     I2C <-> radio_bridge <--------------------------------------------+
//
// clk is 24 MHz, and reset is synchronous to it. Only radio_front uses radio_clk, which may stop at any time. The SPI,
// I2C and serial inputs need no relation to either clock: the module that takes each brings it into clk.
module concentrator_core (
    input wire clk,
    input wire reset,

    input wire radio_clk,
    input wire radio_i,
    input wire radio_q,

    input  wire scl_in,
    input  wire sda_in,
    output wire scl_pull_low,
    output wire sda_pull_low,

    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire spi_miso,

    input  wire uart_rx,
    output wire uart_tx,

    // Signs of life. The first is a strobe.
    output wire slot_ended,
    output wire channel_running,
    output wire radio_clock_found,
    output wire radio_trusted,
    output wire replay_active
);
    `include "radio_if.vh"

    // Only a simulation that skips clocks has a use for these.
    wire unused_sample_ready, unused_meter_idle, unused_detector_idle, unused_replay_idle;

    wire signed [15:0] sample_i, sample_q;
    wire [7:0] radio_megahertz;
    wire sample_strobe, sample_clipped;
    radio_front front (
        .clk(clk),
        .reset(reset),
        .radio_clk(radio_clk),
        .radio_i(radio_i),
        .radio_q(radio_q),
        .sample_strobe(sample_strobe),
        .sample_i(sample_i),
        .sample_q(sample_q),
        .sample_clipped(sample_clipped),
        .radio_megahertz(radio_megahertz)
    );
    assign radio_clock_found = radio_megahertz != 8'd0;

    wire [10:0] level;
    wire level_strobe, level_last, level_blank;
    energy_meter meter (
        .clk(clk),
        .reset(reset),
        .sample_strobe(sample_strobe),
        .sample_i(sample_i),
        .sample_q(sample_q),
        .sample_blank(!radio_trusted || !radio_clock_found),
        .sample_ready(unused_sample_ready),
        .level_strobe(level_strobe),
        .level(level),
        .level_last(level_last),
        .level_blank(level_blank),
        .idle(unused_meter_idle)
    );

    wire detector_strobe, detector_flag, detector_last, detector_blank;
    flag_detector detector (
        .clk(clk),
        .reset(reset),
        .level_strobe(level_strobe),
        .level(level),
        .level_last(level_last),
        .level_blank(level_blank),
        .flag_strobe(detector_strobe),
        .flag(detector_flag),
        .flag_last(detector_last),
        .flag_blank(detector_blank),
        .idle(unused_detector_idle)
    );

    wire replay_strobe, replay_flag, replay_last, replay_blank, replay_restart, slot_late, slot_damaged;
    replay_port replay (
        .clk(clk),
        .reset(reset),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .replay_active(replay_active),
        .flag_strobe(replay_strobe),
        .flag(replay_flag),
        .flag_last(replay_last),
        .flag_blank(replay_blank),
        .flag_restart(replay_restart),
        .slot_late(slot_late),
        .slot_damaged(slot_damaged),
        .idle(unused_replay_idle)
    );

    wire [3:0] bridge_address;
    wire [7:0] bridge_write_data, bridge_read_data;
    wire bridge_write_strobe, radio_restart;
    radio_bridge bridge (
        .clk(clk),
        .reset(reset),
        .write_strobe(bridge_write_strobe),
        .address(bridge_address),
        .write_data(bridge_write_data),
        .read_data(bridge_read_data),
        .scl_in(scl_in),
        .sda_in(sda_in),
        .scl_pull_low(scl_pull_low),
        .sda_pull_low(sda_pull_low),
        .radio_megahertz(radio_megahertz),
        .radio_trusted(radio_trusted),
        .radio_restart(radio_restart)
    );

    concentrator_bus #(
        .RADIO_IF_KHZ(RADIO_IF_KHZ)
    ) bus (
        .clk(clk),
        .reset(reset),
        .spi_select_n(spi_select_n),
        .spi_clock(spi_clock),
        .spi_mosi(spi_mosi),
        .spi_miso(spi_miso),
        .detector_strobe(detector_strobe),
        .detector_flag(detector_flag),
        .detector_last(detector_last),
        .detector_blank(detector_blank),
        .detector_restart(radio_restart),
        .sample_clipped(sample_clipped),
        .replay_active(replay_active),
        .replay_strobe(replay_strobe),
        .replay_flag(replay_flag),
        .replay_last(replay_last),
        .replay_blank(replay_blank),
        .replay_restart(replay_restart),
        .slot_late(slot_late),
        .slot_damaged(slot_damaged),
        .bridge_write_strobe(bridge_write_strobe),
        .bridge_address(bridge_address),
        .bridge_write_data(bridge_write_data),
        .bridge_read_data(bridge_read_data),
        .running(channel_running),
        .slot_ended(slot_ended)
    );
endmodule
