// The sizes of a row of flags and of its record, which the modules of the bus side share.
`ifndef CHANNEL_SHAPE_VH
`define CHANNEL_SHAPE_VH

// Every row inside the core has this many columns. The host chooses how many of the middle ones it gets.
`define ROW_COLUMNS 368
`define COLUMN_BITS 9

// A record lies in a page of 32 words, which has room for its header, 23 words of flags and two check words.
`define WORD_BITS 16
`define WORD_INDEX_BITS 5
`define HEADER_WORDS 3

// The place of OVERFLOW in a record's first word.
`define OVERFLOW_BIT 1

`endif
