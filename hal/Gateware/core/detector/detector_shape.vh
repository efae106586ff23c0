// The sizes that the detector's modules share. A level is 32 log2(energy), so 3 dB is 32 steps.
`ifndef DETECTOR_SHAPE_VH
`define DETECTOR_SHAPE_VH

`include "channel_shape.vh"

`define LEVEL_BITS 11

// The noise floor is found for blocks of 16 columns, so a column's block is the top five bits of its number.
`define BLOCK_BITS 5
`define COLUMN_IN_BLOCK_BITS 4
`define LAST_BLOCK 5'd22

`endif
