`include "channel_shape.vh"

// The registers of docs/energy-interface.md, for one channel. The radio bridge keeps its own block.
module bus_registers #(
    parameter [0:0] HAS_RADIO_BRIDGE = 1'b0,
    parameter [0:0] HAS_REPLAY_PORT = 1'b0,
    parameter integer RADIO_IF_KHZ = 0
) (
    input wire clk,
    input wire reset,

    input  wire [14:0] address,
    input  wire        write_strobe,
    input  wire [ 7:0] write_data,
    input  wire        read_begins,
    output reg  [ 7:0] read_data,

    output wire       bridge_write_strobe,
    input  wire [7:0] bridge_read_data,

    // The width is valid, and holds still, while the channel runs.
    output reg                     running,
    output wire [`COLUMN_BITS-1:0] columns,
    input  wire                    record_waiting,

    input wire       replay_active,
    input wire [7:0] late_slots,
    input wire [7:0] damaged_slots,
    input wire [7:0] clipped_slots
);
    localparam [14:0] CHIP_VERSION = 15'h5606;
    localparam [14:0] IDENTITY_LOW = 15'h7000;
    localparam [14:0] IDENTITY_HIGH = 15'h7001;
    localparam [14:0] VERSION = 15'h7002;
    localparam [14:0] CHANNELS = 15'h7003;
    localparam [14:0] SCRATCH = 15'h7004;
    localparam [14:0] SCRATCH_NOT = 15'h7005;
    localparam [14:0] FEATURES = 15'h7006;
    localparam [14:0] SOURCE = 15'h7007;
    localparam [14:0] MAX_COLUMNS_LOW = 15'h7008;
    localparam [14:0] MAX_COLUMNS_HIGH = 15'h7009;
    localparam [14:0] REPLAY_LATE = 15'h700A;
    localparam [14:0] REPLAY_DAMAGED = 15'h700B;
    localparam [14:0] CLIPPED_SLOTS = 15'h700C;
    localparam [14:0] RADIO_IF_LOW = 15'h700E;
    localparam [14:0] RADIO_IF_HIGH = 15'h700F;
    localparam [14:0] RADIO_BRIDGE = 15'h7010;
    localparam [14:0] CONTROL = 15'h7100;
    localparam [14:0] COLUMNS_LOW = 15'h7102;
    localparam [14:0] COLUMNS_HIGH = 15'h7103;
    localparam [14:0] STATUS = 15'h7104;
    localparam [14:0] STATUS_NOT = 15'h7105;

    localparam [7:0] SX1302_VERSION = 8'h10;
    localparam [7:0] INTERFACE_VERSION = 8'd1;
    localparam [7:0] CHANNEL_COUNT = 8'd1;
    localparam [15:0] MAX_COLUMNS = `ROW_COLUMNS;

    reg  [ 7:0] scratch;
    reg  [15:0] asked_columns;
    wire        can_serve_width = asked_columns != 16'd0 && asked_columns <= MAX_COLUMNS;
    assign columns = asked_columns[`COLUMN_BITS-1:0];

    always @(posedge clk) begin
        if (reset) begin
            scratch <= 8'd0;
            asked_columns <= 16'd0;
            running <= 1'b0;
        end else if (write_strobe) begin
            if (address == SCRATCH) scratch <= write_data;
            if (address == CONTROL) running <= write_data[0] && can_serve_width;
            if (address == COLUMNS_LOW && !running) asked_columns[7:0] <= write_data;
            if (address == COLUMNS_HIGH && !running) asked_columns[15:8] <= write_data;
        end
    end

    // Latched once for a transfer, so that STATUS and STATUS_NOT agree even if a record arrives between them.
    reg        was_waiting;
    wire [7:0] status = {6'd0, was_waiting, running};
    always @(posedge clk) if (read_begins) was_waiting <= record_waiting;

    wire in_bridge = HAS_RADIO_BRIDGE && address[14:4] == RADIO_BRIDGE[14:4];
    assign bridge_write_strobe = write_strobe && in_bridge;

    always @(posedge clk) begin
        case (address)
            CHIP_VERSION: read_data <= SX1302_VERSION;
            IDENTITY_LOW: read_data <= "E";
            IDENTITY_HIGH: read_data <= "F";
            VERSION: read_data <= INTERFACE_VERSION;
            CHANNELS: read_data <= CHANNEL_COUNT;
            SCRATCH: read_data <= scratch;
            SCRATCH_NOT: read_data <= ~scratch;
            FEATURES: read_data <= {6'd0, HAS_REPLAY_PORT, HAS_RADIO_BRIDGE};
            SOURCE: read_data <= {7'd0, replay_active};
            MAX_COLUMNS_LOW: read_data <= MAX_COLUMNS[7:0];
            MAX_COLUMNS_HIGH: read_data <= MAX_COLUMNS[15:8];
            REPLAY_LATE: read_data <= late_slots;
            REPLAY_DAMAGED: read_data <= damaged_slots;
            CLIPPED_SLOTS: read_data <= clipped_slots;
            RADIO_IF_LOW: read_data <= RADIO_IF_KHZ[7:0];
            RADIO_IF_HIGH: read_data <= RADIO_IF_KHZ[15:8];
            CONTROL: read_data <= {7'd0, running};
            COLUMNS_LOW: read_data <= asked_columns[7:0];
            COLUMNS_HIGH: read_data <= asked_columns[15:8];
            STATUS: read_data <= status;
            STATUS_NOT: read_data <= ~status;
            default: read_data <= in_bridge ? bridge_read_data : 8'd0;
        endcase
    end
endmodule
