`include "channel_shape.vh"

// The bus side of the concentrator: rows of flags go in, and the energy interface answers at the SPI pins.
//
//     detector --+
//                +-> source_switch -> row_store -> record_writer -> record_fifo -> record_sender -> spi_slave
//     replay ----+                                                                 bus_registers <-> spi_slave
//
// A row is 368 flags in rising order, with strobes at least four clocks apart. Its blank and restart bits hold
// through it. A reset must last for three clocks.
module concentrator_bus #(
    parameter [0:0] HAS_RADIO_BRIDGE = 1'b1,
    parameter [0:0] HAS_REPLAY_PORT = 1'b1,
    parameter integer RADIO_IF_KHZ = 0
) (
    input wire clk,
    input wire reset,

    input  wire spi_select_n,
    input  wire spi_clock,
    input  wire spi_mosi,
    output wire spi_miso,

    input wire detector_strobe,
    input wire detector_flag,
    input wire detector_last,
    input wire detector_blank,

    // Strobes that tell of the samples now entering the signal path: they follow a break, or one has clipped.
    input wire detector_restart,
    input wire sample_clipped,

    input wire replay_active,
    input wire replay_strobe,
    input wire replay_flag,
    input wire replay_last,
    input wire replay_blank,
    input wire replay_restart,
    input wire slot_late,
    input wire slot_damaged,

    output wire       bridge_write_strobe,
    output wire [3:0] bridge_address,
    output wire [7:0] bridge_write_data,
    input  wire [7:0] bridge_read_data,

    // Signs of life: whether the host has started the channel, and a strobe at the end of each slot.
    output wire running,
    output wire slot_ended
);
    wire measured_row_ends = detector_strobe && detector_last;
    wire measured_row_restarts;
    restart_marker restarts (
        .clk(clk),
        .reset(reset),
        .radio_restart(detector_restart),
        .row_ends(measured_row_ends),
        .row_restarts(measured_row_restarts)
    );

    wire flag_strobe, flag, flag_first, flag_last, flag_blank, flag_restart;
    source_switch sources (
        .clk(clk),
        .reset(reset),
        .detector_strobe(detector_strobe),
        .detector_flag(detector_flag),
        .detector_last(detector_last),
        .detector_blank(detector_blank),
        .detector_restart(measured_row_restarts),
        .replay_active(replay_active),
        .replay_strobe(replay_strobe),
        .replay_flag(replay_flag),
        .replay_last(replay_last),
        .replay_blank(replay_blank),
        .replay_restart(replay_restart),
        .flag_strobe(flag_strobe),
        .flag(flag),
        .flag_first(flag_first),
        .flag_last(flag_last),
        .flag_blank(flag_blank),
        .flag_restart(flag_restart)
    );

    wire [31:0] slot_number;
    wire [`COLUMN_BITS-1:0] read_column;
    wire slot_blank, slot_restart, read_flag;
    row_store row (
        .clk(clk),
        .reset(reset),
        .flag_strobe(flag_strobe),
        .flag(flag),
        .flag_first(flag_first),
        .flag_last(flag_last),
        .flag_blank(flag_blank),
        .flag_restart(flag_restart),
        .slot_ended(slot_ended),
        .slot_number(slot_number),
        .slot_blank(slot_blank),
        .slot_restart(slot_restart),
        .read_column(read_column),
        .read_flag(read_flag)
    );

    wire [`COLUMN_BITS-1:0] columns;
    wire [`WORD_INDEX_BITS-1:0] check_index, word_index;
    wire [`WORD_BITS-1:0] word;
    wire record_begins, word_strobe, record_ends;
    record_writer writer (
        .clk(clk),
        .running(running),
        .columns(columns),
        .slot_ended(slot_ended),
        .slot_number(slot_number),
        .slot_blank(slot_blank),
        .slot_restart(slot_restart),
        .read_column(read_column),
        .read_flag(read_flag),
        .check_index(check_index),
        .record_begins(record_begins),
        .word_strobe(word_strobe),
        .word_index(word_index),
        .word(word),
        .record_ends(record_ends)
    );

    wire [`WORD_INDEX_BITS-1:0] read_index;
    wire [`WORD_BITS-1:0] read_word;
    wire record_waiting, take, taken_follows_loss;
    record_fifo fifo (
        .clk(clk),
        .running(running),
        .record_begins(record_begins),
        .word_strobe(word_strobe),
        .word_index(word_index),
        .word(word),
        .record_ends(record_ends),
        .record_waiting(record_waiting),
        .take(take),
        .taken_follows_loss(taken_follows_loss),
        .read_index(read_index),
        .read_word(read_word)
    );

    wire [7:0] record_byte;
    wire record_open, record_byte_sent;
    record_sender sender (
        .clk(clk),
        .check_index(check_index),
        .record_open(record_open),
        .record_byte_sent(record_byte_sent),
        .record_byte(record_byte),
        .record_waiting(record_waiting),
        .take(take),
        .taken_follows_loss(taken_follows_loss),
        .read_index(read_index),
        .read_word(read_word)
    );

    wire [14:0] address;
    wire [7:0] write_data, read_data;
    wire write_strobe, read_begins;
    spi_slave slave (
        .clk(clk),
        .reset(reset),
        .spi_select_n(spi_select_n),
        .spi_clock(spi_clock),
        .spi_mosi(spi_mosi),
        .spi_miso(spi_miso),
        .address(address),
        .write_strobe(write_strobe),
        .write_data(write_data),
        .read_begins(read_begins),
        .read_data(read_data),
        .record_open(record_open),
        .record_byte_sent(record_byte_sent),
        .record_byte(record_byte)
    );

    wire [7:0] late_slots, damaged_slots, clipped_slots;
    event_counts counts (
        .clk(clk),
        .reset(reset),
        .slot_late(slot_late),
        .slot_damaged(slot_damaged),
        .sample_clipped(sample_clipped),
        .measured_slot_ends(measured_row_ends),
        .late_slots(late_slots),
        .damaged_slots(damaged_slots),
        .clipped_slots(clipped_slots)
    );

    bus_registers #(
        .HAS_RADIO_BRIDGE(HAS_RADIO_BRIDGE),
        .HAS_REPLAY_PORT(HAS_REPLAY_PORT),
        .RADIO_IF_KHZ(RADIO_IF_KHZ)
    ) registers (
        .clk(clk),
        .reset(reset),
        .address(address),
        .write_strobe(write_strobe),
        .write_data(write_data),
        .read_begins(read_begins),
        .read_data(read_data),
        .bridge_write_strobe(bridge_write_strobe),
        .bridge_read_data(bridge_read_data),
        .running(running),
        .columns(columns),
        .record_waiting(record_waiting),
        .replay_active(replay_active),
        .late_slots(late_slots),
        .damaged_slots(damaged_slots),
        .clipped_slots(clipped_slots)
    );

    assign bridge_address = address[3:0];
    assign bridge_write_data = write_data;
endmodule
