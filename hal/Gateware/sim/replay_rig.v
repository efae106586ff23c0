// The concentrator without its signal path: the replay port in front of the bus side. The bench plays the detector.
module replay_rig #(
    parameter CLOCK_HZ = 24_000_000,
    parameter BAUD = 460_800,
    parameter SLOT_CLOCKS = 2_457_600
) (
    input  wire clk,
    input  wire reset,
    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire spi_miso,
    input  wire uart_rx,
    output wire uart_tx,
    input  wire detector_strobe,
    input  wire detector_flag,
    input  wire detector_last,

    // Nothing is joined to these.
    output wire       port_idle,
    output wire       bridge_write_strobe,
    output wire [3:0] bridge_address,
    output wire [7:0] bridge_write_data,
    output wire       running,
    output wire       slot_ended
);
    wire replay_active, replay_strobe, replay_flag, replay_last, replay_blank, replay_restart;
    wire slot_late, slot_damaged;

    replay_port #(
        .CLOCK_HZ   (CLOCK_HZ),
        .BAUD       (BAUD),
        .SLOT_CLOCKS(SLOT_CLOCKS)
    ) port (
        .clk          (clk),
        .reset        (reset),
        .uart_rx      (uart_rx),
        .uart_tx      (uart_tx),
        .replay_active(replay_active),
        .flag_strobe  (replay_strobe),
        .flag         (replay_flag),
        .flag_last    (replay_last),
        .flag_blank   (replay_blank),
        .flag_restart (replay_restart),
        .slot_late    (slot_late),
        .slot_damaged (slot_damaged),
        .idle         (port_idle)
    );

    concentrator_bus #(
        .HAS_RADIO_BRIDGE(1'b0)
    ) bus (
        .clk                (clk),
        .reset              (reset),
        .spi_select_n       (spi_select_n),
        .spi_clock          (spi_clock),
        .spi_mosi           (spi_mosi),
        .spi_miso           (spi_miso),
        .detector_strobe    (detector_strobe),
        .detector_flag      (detector_flag),
        .detector_last      (detector_last),
        .detector_blank     (1'b0),
        .detector_restart   (1'b0),
        .sample_clipped     (1'b0),
        .replay_active      (replay_active),
        .replay_strobe      (replay_strobe),
        .replay_flag        (replay_flag),
        .replay_last        (replay_last),
        .replay_blank       (replay_blank),
        .replay_restart     (replay_restart),
        .slot_late          (slot_late),
        .slot_damaged       (slot_damaged),
        .bridge_write_strobe(bridge_write_strobe),
        .bridge_address     (bridge_address),
        .bridge_write_data  (bridge_write_data),
        .bridge_read_data   (8'd0),
        .running            (running),
        .slot_ended         (slot_ended)
    );
endmodule
