// Takes rows of flags from a host over a serial port, and plays one in each slot, in place of the radio's.
// docs/replay-port.md specifies the protocol.
//
//   uart_rx -> receiver -> deframer -> buffer -> player -> flags
//                             |                    |
//                             +----> schedule -----+----> reporter -> uart_tx
module replay_port #(
    parameter CLOCK_HZ = 24_000_000,
    parameter BAUD = 460_800,
    // 102.4 ms. A slot must outlast a row, which takes 1,536 clocks, and then a report of five bytes.
    parameter SLOT_CLOCKS = 2_457_600
) (
    input  wire clk,
    input  wire reset,
    input  wire uart_rx,
    output wire uart_tx,
    // Changes only between rows. While the host holds the port without playing, this is set and no rows come.
    output wire replay_active,
    output wire flag_strobe,
    output wire flag,
    output wire flag_last,
    output wire flag_blank,
    output wire flag_restart,
    output wire slot_late,
    output wire slot_damaged,
    // Nothing but the slot clock is moving.
    output wire idle
);
    localparam [3:0] VERSION = 4'd1;
    localparam BIT_CLOCKS = (CLOCK_HZ + BAUD / 2) / BAUD;

    wire       received_strobe;
    wire [7:0] received_byte;
    wire       receiver_idle;
    replay_receiver #(
        .BIT_CLOCKS(BIT_CLOCKS)
    ) receiver (
        .clk        (clk),
        .reset      (reset),
        .uart_rx    (uart_rx),
        .byte_strobe(received_strobe),
        .byte_value (received_byte),
        .idle       (receiver_idle)
    );

    wire       write_strobe;
    wire [5:0] write_position;
    wire [7:0] write_data;
    wire       packet_strobe;
    wire       packet_claims;
    wire       packet_plays;
    wire       packet_has_row;
    replay_deframer #(
        .VERSION(VERSION)
    ) deframer (
        .clk           (clk),
        .reset         (reset),
        .byte_strobe   (received_strobe),
        .byte_value    (received_byte),
        .write_strobe  (write_strobe),
        .write_position(write_position),
        .write_data    (write_data),
        .packet_strobe (packet_strobe),
        .packet_claims (packet_claims),
        .packet_plays  (packet_plays),
        .packet_has_row(packet_has_row)
    );

    wire slot_strobe;
    wire playing;
    replay_schedule #(
        .SLOT_CLOCKS(SLOT_CLOCKS)
    ) schedule (
        .clk          (clk),
        .reset        (reset),
        .packet_strobe(packet_strobe),
        .packet_claims(packet_claims),
        .packet_plays (packet_plays),
        .slot_strobe  (slot_strobe),
        .claimed      (replay_active),
        .playing      (playing)
    );

    wire       has_row;
    wire [5:0] read_position;
    wire [7:0] read_data;
    wire       remove_strobe;
    replay_buffer buffer (
        .clk           (clk),
        .clear         (reset || !replay_active),
        .write_strobe  (write_strobe),
        .write_position(write_position),
        .write_data    (write_data),
        .keep_strobe   (packet_strobe && packet_has_row),
        .has_row       (has_row),
        .read_position (read_position),
        .read_data     (read_data),
        .remove_strobe (remove_strobe)
    );

    wire       done_strobe;
    wire [7:0] next_number;
    wire       was_late;
    wire       was_damaged;
    wire       player_idle;
    replay_player player (
        .clk          (clk),
        .reset        (reset),
        .slot_strobe  (slot_strobe),
        .claimed      (replay_active),
        .playing      (playing),
        .has_row      (has_row),
        .read_position(read_position),
        .read_data    (read_data),
        .remove_strobe(remove_strobe),
        .flag_strobe  (flag_strobe),
        .flag         (flag),
        .flag_last    (flag_last),
        .flag_blank   (flag_blank),
        .flag_restart (flag_restart),
        .done_strobe  (done_strobe),
        .next_number  (next_number),
        .was_late     (was_late),
        .was_damaged  (was_damaged),
        .idle         (player_idle)
    );

    wire reporter_idle;
    replay_reporter #(
        .BIT_CLOCKS(BIT_CLOCKS)
    ) reporter (
        .clk         (clk),
        .reset       (reset),
        .start_strobe(done_strobe),
        .status      ({VERSION, was_damaged, was_late, playing, replay_active}),
        .next_number (next_number),
        .uart_tx     (uart_tx),
        .idle        (reporter_idle)
    );

    assign slot_late = done_strobe && was_late;
    assign slot_damaged = done_strobe && was_damaged;
    assign idle = receiver_idle && player_idle && reporter_idle;
endmodule
