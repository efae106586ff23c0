// Drives flag_detector. For each row the host sends a byte that says whether it is blank, and then its levels. It gets
// back a byte for each flag, and then the row's flag_blank.
#include <cstdint>

#include "Vflag_detector.h"
#include "host_pipe.h"

namespace {

constexpr int kColumns = 368;
constexpr int kClocksBetweenLevels = 8;
constexpr int kLongestRowClocks = 25000;

void tick(Vflag_detector& model) {
    model.clk = 0;
    model.eval();
    model.clk = 1;
    model.eval();
}

void send_row(Vflag_detector& model) {
    model.level_blank = host::read<uint8_t>();
    for (int column = 0; column < kColumns; column++) {
        for (int clock = 1; clock < kClocksBetweenLevels; clock++) tick(model);
        model.level = host::read<uint16_t>();
        model.level_strobe = 1;
        model.level_last = column == kColumns - 1;
        tick(model);
        model.level_strobe = model.level_last = 0;
    }
}

void receive_row(Vflag_detector& model) {
    int flags = 0;
    for (int clocks = 0; !model.idle; clocks++) {
        if (clocks == kLongestRowClocks) host::fail("The detector takes too long.");
        tick(model);
        if (!model.flag_strobe) continue;
        flags++;
        if (model.flag_last != (flags == kColumns)) host::fail("flag_last is not with the last flag.");
        host::write<uint8_t>(model.flag);
    }
    host::write<uint8_t>(model.flag_blank);
}

}  // namespace

int main() {
    Vflag_detector model;
    model.reset = 1;
    tick(model);
    model.reset = 0;
    while (true) {
        send_row(model);
        receive_row(model);
    }
}
