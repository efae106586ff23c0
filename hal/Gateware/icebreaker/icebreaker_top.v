// The concentrator on an iCEBreaker: its clock, reset, pins and LEDs. icebreaker.pcf says where each pin is.
module icebreaker_top (
    input wire clock_12mhz,
    input wire button_n,

    input  wire radio_clk,
    input  wire radio_i,
    input  wire radio_q,
    output wire radio_transmit_clk,
    output wire radio_transmit_i,
    output wire radio_transmit_q,
    inout  wire radio_scl,
    inout  wire radio_sda,

    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire spi_miso,

    input  wire uart_rx,
    output wire uart_tx,

    output wire led_green_n,
    output wire led_red_n,
    output wire led_radio_clock,
    output wire led_radio_trusted,
    output wire led_replay
);
    wire clk, reset;
    icebreaker_clock clock (
        .clock_12mhz(clock_12mhz),
        .button_n(button_n),
        .clk(clk),
        .reset(reset)
    );

    wire scl_pull_low, sda_pull_low, miso, slot_ended, channel_running;
    concentrator_core core (
        .clk(clk),
        .reset(reset),
        .radio_clk(radio_clk),
        .radio_i(radio_i),
        .radio_q(radio_q),
        .scl_in(radio_scl),
        .sda_in(radio_sda),
        .scl_pull_low(scl_pull_low),
        .sda_pull_low(sda_pull_low),
        .spi_select_n(spi_select_n),
        .spi_clock(spi_clock),
        .spi_mosi(spi_mosi),
        .spi_miso(miso),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .slot_ended(slot_ended),
        .channel_running(channel_running),
        .radio_clock_found(led_radio_clock),
        .radio_trusted(led_radio_trusted),
        .replay_active(led_replay)
    );

    assign radio_scl = scl_pull_low ? 1'b0 : 1'bz;
    assign radio_sda = sda_pull_low ? 1'b0 : 1'bz;

    // MISO is let go between transfers, so that other devices can share the bus.
    assign spi_miso = spi_select_n ? 1'bz : miso;

    // The radio never transmits, but its inputs must not float.
    assign radio_transmit_clk = 1'b0;
    assign radio_transmit_i = 1'b0;
    assign radio_transmit_q = 1'b0;

    // Green is lit for four slots in every eight. Red is lit until the firmware has started the channel.
    reg [2:0] slots;
    always @(posedge clk) begin
        if (reset) slots <= 3'd0;
        else if (slot_ended) slots <= slots + 3'd1;
    end

    assign led_green_n = slots[2];
    assign led_red_n = channel_running;
endmodule
