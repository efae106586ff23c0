// The channel's centre lies this far above the radio's tuning. A channel of +-90 kHz then spans 35 to 215 kHz, so the
// radio's DC spike, and the image of everything in the channel, fall outside it.
localparam integer RADIO_IF_KHZ = 125;
