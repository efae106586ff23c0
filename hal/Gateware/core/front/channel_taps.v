// Written by channel_taps.py. The taps of an equiripple low-pass filter, with 18 bits of fraction.
module channel_taps (
    input wire clk,
    input wire [6:0] index,
    output reg signed [15:0] tap
);
    (* rom_style = "block" *)
    reg signed [15:0] taps[0:91];

    initial begin
        taps[0] = 39; taps[1] = 66; taps[2] = 113; taps[3] = 169;
        taps[4] = 229; taps[5] = 283; taps[6] = 317; taps[7] = 317;
        taps[8] = 270; taps[9] = 166; taps[10] = 2; taps[11] = -216;
        taps[12] = -470; taps[13] = -731; taps[14] = -963; taps[15] = -1122;
        taps[16] = -1165; taps[17] = -1060; taps[18] = -787; taps[19] = -351;
        taps[20] = 220; taps[21] = 866; taps[22] = 1508; taps[23] = 2047;
        taps[24] = 2380; taps[25] = 2416; taps[26] = 2088; taps[27] = 1372;
        taps[28] = 296; taps[29] = -1053; taps[30] = -2531; taps[31] = -3947;
        taps[32] = -5078; taps[33] = -5694; taps[34] = -5587; taps[35] = -4597;
        taps[36] = -2636; taps[37] = 289; taps[38] = 4071; taps[39] = 8505;
        taps[40] = 13299; taps[41] = 18105; taps[42] = 22546; taps[43] = 26258;
        taps[44] = 28927; taps[45] = 30322; taps[46] = 30322; taps[47] = 28927;
        taps[48] = 26258; taps[49] = 22546; taps[50] = 18105; taps[51] = 13299;
        taps[52] = 8505; taps[53] = 4071; taps[54] = 289; taps[55] = -2636;
        taps[56] = -4597; taps[57] = -5587; taps[58] = -5694; taps[59] = -5078;
        taps[60] = -3947; taps[61] = -2531; taps[62] = -1053; taps[63] = 296;
        taps[64] = 1372; taps[65] = 2088; taps[66] = 2416; taps[67] = 2380;
        taps[68] = 2047; taps[69] = 1508; taps[70] = 866; taps[71] = 220;
        taps[72] = -351; taps[73] = -787; taps[74] = -1060; taps[75] = -1165;
        taps[76] = -1122; taps[77] = -963; taps[78] = -731; taps[79] = -470;
        taps[80] = -216; taps[81] = 2; taps[82] = 166; taps[83] = 270;
        taps[84] = 317; taps[85] = 317; taps[86] = 283; taps[87] = 229;
        taps[88] = 169; taps[89] = 113; taps[90] = 66; taps[91] = 39;
    end

    always @(posedge clk) tap <= taps[index];
endmodule
