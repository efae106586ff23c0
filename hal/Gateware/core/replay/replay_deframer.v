// Finds the host's packets among the received bytes. Each byte is passed on at once, with its position, and
// packet_strobe then says that the packet was sound: of the right length, version and CRC. Whatever went wrong, the
// next END byte starts afresh.
module replay_deframer #(
    parameter [3:0] VERSION = 4'd1
) (
    input  wire       clk,
    input  wire       reset,
    input  wire       byte_strobe,
    input  wire [7:0] byte_value,
    output reg        write_strobe,
    output reg  [5:0] write_position,
    output reg  [7:0] write_data,
    output reg        packet_strobe,
    output reg        packet_claims,
    output reg        packet_plays,
    output reg        packet_has_row
);
    // SLIP's special bytes. Any other byte after ESCAPE is an error, which the CRC finds.
    localparam [7:0] END = 8'hC0;
    localparam [7:0] ESCAPE = 8'hDB;
    localparam [7:0] ESCAPED_END = 8'hDC;
    localparam [7:0] ESCAPED_ESCAPE = 8'hDD;

    localparam [5:0] CONTROL_POSITION = 6'd1;
    localparam [5:0] PACKET_BYTES = 6'd50;
    localparam [5:0] LAST_POSITION = 6'd63;
    localparam CLAIM_BIT = 0;
    localparam PLAY_BIT = 1;
    localparam ROW_BIT = 2;
    localparam [15:0] CRC_START = 16'hFFFF;

    // CRC-16/CCITT-FALSE, a byte at a time. The shifts by 12, 5 and 0 are the terms of its polynomial, 0x1021.
    function [15:0] crc_after(input [15:0] crc_before, input [7:0] data);
        reg [7:0] feedback;
        begin
            feedback = crc_before[15:8] ^ data;
            feedback = feedback ^ (feedback >> 4);
            crc_after = {crc_before[7:0], 8'd0} ^ {feedback[3:0], 12'd0} ^ {3'd0, feedback, 5'd0} ^ {8'd0, feedback};
        end
    endfunction

    reg escaped;
    reg end_strobe;
    always @(posedge clk) begin
        if (reset) escaped <= 1'b0;
        else if (byte_strobe) escaped <= byte_value == ESCAPE;

        end_strobe <= byte_strobe && byte_value == END;
        write_strobe <= byte_strobe && byte_value != END && byte_value != ESCAPE;
        if (escaped && byte_value == ESCAPED_END) write_data <= END;
        else if (escaped && byte_value == ESCAPED_ESCAPE) write_data <= ESCAPE;
        else write_data <= byte_value;
    end

    reg [15:0] crc;
    always @(posedge clk) begin
        if (reset || end_strobe) begin
            write_position <= 0;
            crc <= CRC_START;
        end else if (write_strobe && write_position != LAST_POSITION) begin
            write_position <= write_position + 1'b1;
            crc <= crc_after(crc, write_data);
        end
    end

    reg has_our_version;
    always @(posedge clk) begin
        if (write_strobe && write_position == CONTROL_POSITION) begin
            has_our_version <= write_data[7:4] == VERSION;
            packet_claims <= write_data[CLAIM_BIT];
            packet_plays <= write_data[PLAY_BIT];
            packet_has_row <= write_data[ROW_BIT];
        end

        // The CRC of bytes that end in their own CRC is zero.
        packet_strobe <= end_strobe && write_position == PACKET_BYTES && has_our_version && crc == 0;
    end
endmodule
