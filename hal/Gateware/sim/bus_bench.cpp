// Drives concentrator_bus for the conformance tests. Rows play in the background, so they can meet a transfer.
#include <array>
#include <deque>

#include "Vconcentrator_bus.h"
#include "Vconcentrator_bus___024root.h"
#include "spi_master.h"

namespace {

constexpr int kRowColumns = 368;
constexpr int kClocksPerFlag = 4;
constexpr int kResetClocks = 3;
constexpr int kBridgeRegisters = 16;

// The pins by which one source gives its rows, and what they are to do in each coming clock.
class RowSource {
public:
    RowSource(CData& strobe, CData& flag, CData& last, CData& blank, CData& restart)
        : strobe_(strobe), flag_(flag), last_(last), blank_(blank), restart_(restart) {}

    void queue_row_from_host() {
        uint32_t delay = host::read<uint32_t>();
        bool blank = host::read<uint8_t>();
        bool restart = host::read<uint8_t>();
        coming_.insert(coming_.end(), delay, Pins{});
        for (int column = 0; column < kRowColumns; column++) {
            bool flag = host::read<uint8_t>();
            coming_.insert(coming_.end(), kClocksPerFlag - 1, Pins{false, !flag, false, blank, restart});
            coming_.push_back(Pins{true, flag, column == kRowColumns - 1, blank, restart});
        }
    }

    void drive() {
        Pins pins{};
        if (!coming_.empty()) {
            pins = coming_.front();
            coming_.pop_front();
        }
        strobe_ = pins.strobe;
        flag_ = pins.flag;
        last_ = pins.last;
        blank_ = pins.blank;
        restart_ = pins.restart;
    }

    bool is_done() const { return coming_.empty(); }

    void reset() { coming_.clear(); }

private:
    struct Pins {
        bool strobe, flag, last, blank, restart;
    };

    CData &strobe_, &flag_, &last_, &blank_, &restart_;
    std::deque<Pins> coming_;
};

class Bench {
public:
    Vconcentrator_bus bus;
    CData unused_restart;  // The detector's rows have no such pin.
    RowSource detector{bus.detector_strobe, bus.detector_flag, bus.detector_last, bus.detector_blank, unused_restart};
    RowSource replay{bus.replay_strobe, bus.replay_flag, bus.replay_last, bus.replay_blank, bus.replay_restart};

    void tick() {
        detector.drive();
        replay.drive();
        bus.clk = 0;
        bus.eval();

        // Plain memory stands in for the radio bridge.
        if (bus.bridge_write_strobe) bridge_[bus.bridge_address] = bus.bridge_write_data;
        bus.bridge_read_data = bridge_[bus.bridge_address];
        bus.clk = 1;
        bus.eval();
    }

    void wait(uint32_t clocks) {
        while (clocks-- > 0) tick();
    }

    void finish_rows() {
        while (!detector.is_done() || !replay.is_done()) tick();
    }

    void pulse(CData& pin, int clocks = 1) {
        pin = 1;
        wait(clocks);
        pin = 0;
    }

    void reset() {
        detector.reset();
        replay.reset();
        bridge_.fill(0);
        pulse(bus.reset, kResetClocks);
        tick();
    }

    // No test can wait the 14 years that the counter takes to wrap, so this reaches inside.
    void set_next_slot(uint32_t slot) { bus.rootp->concentrator_bus__DOT__slot_number = slot - 1; }

private:
    std::array<uint8_t, kBridgeRegisters> bridge_{};
};

}  // namespace

int main() {
    // Every register and memory starts with seeded noise, so nothing can lean on the zeros of one kind of FPGA.
    Verilated::randReset(2);
    Verilated::randSeed(1);

    Bench bench;
    Vconcentrator_bus& bus = bench.bus;
    bus.replay_active = bus.slot_late = bus.slot_damaged = bus.sample_clipped = bus.detector_restart = 0;
    SpiMaster spi(bus, [&] { bench.tick(); });
    bench.reset();
    for (;;) {
        uint8_t command = host::read<uint8_t>();
        if (spi.serve(command)) continue;
        switch (command) {
            case 'D': bench.detector.queue_row_from_host(); break;
            case 'R': bench.replay.queue_row_from_host(); break;
            case 'F': bench.finish_rows(); break;
            case 'W': bench.wait(host::read<uint32_t>()); break;
            case 'X': bench.reset(); break;
            case 'N': bench.set_next_slot(host::read<uint32_t>()); break;
            case 'A': bus.replay_active = host::read<uint8_t>(); break;
            case 'l': bench.pulse(bus.slot_late); break;
            case 'd': bench.pulse(bus.slot_damaged); break;
            case 'c': bench.pulse(bus.sample_clipped); break;
            case 'r': bench.pulse(bus.detector_restart); break;
            default: host::fail("The bench does not know this command.");
        }
    }
}
