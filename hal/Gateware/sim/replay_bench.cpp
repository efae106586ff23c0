// Drives replay_rig for the C# class GatewareConcentrator: the firmware at its SPI pins, a host at its serial pins, and
// rows in place of the detector's.
#include <deque>
#include <vector>

#include "Vreplay_rig.h"
#include "spi_master.h"

namespace {

constexpr int kRowColumns = 368;
constexpr int kClocksPerFlag = 4;
constexpr int kClocksBetweenRows = 512;
constexpr int kResetClocks = 3;
constexpr int kBitClocks = CLOCK_HZ / BAUD;
constexpr int kDataBits = 8;

// The host's serial port.
class HostUart {
public:
    std::vector<uint8_t> received;

    void send(uint8_t value) {
        send_bit(0);
        for (int bit = 0; bit < kDataBits; bit++) send_bit(value >> bit & 1);
        send_bit(1);
    }

    bool is_sending() const { return !levels_.empty(); }

    // Takes the level of the gateware's output in this clock, and returns that of its input.
    bool tick(bool line) {
        listen(line);
        if (levels_.empty()) return true;
        bool level = levels_.front();
        levels_.pop_front();
        return level;
    }

private:
    static constexpr int kWaiting = -1;

    void send_bit(bool level) { levels_.insert(levels_.end(), kBitClocks, level); }

    void listen(bool line) {
        if (clocks_in_byte_ == kWaiting && line) return;
        clocks_in_byte_++;
        if (clocks_in_byte_ % kBitClocks != kBitClocks / 2) return;

        // The start bit is shifted in too, and has left again when the stop bit comes.
        if (clocks_in_byte_ / kBitClocks <= kDataBits) {
            value_ = value_ >> 1 | line << (kDataBits - 1);
            return;
        }
        if (line) received.push_back(value_);
        clocks_in_byte_ = kWaiting;
    }

    std::deque<bool> levels_;
    int clocks_in_byte_ = kWaiting;
    uint8_t value_ = 0;
};

class Bench {
public:
    Vreplay_rig rig;

    void tick() {
        Flag next{};
        if (!flags_.empty()) {
            next = flags_.front();
            flags_.pop_front();
        }
        rig.detector_strobe = next.strobe;
        rig.detector_flag = next.value;
        rig.detector_last = next.last;
        rig.uart_rx = uart_.tick(rig.uart_tx || rig.reset);
        rig.clk = 0;
        rig.eval();
        rig.clk = 1;
        rig.eval();
        clocks_owed_--;
    }

    void reset() {
        flags_.clear();
        rig.reset = 1;
        for (int clock = 0; clock < kResetClocks; clock++) tick();
        rig.reset = 0;
    }

    void queue_detector_row() {
        flags_.insert(flags_.end(), kClocksBetweenRows, Flag{});
        for (int column = 0; column < kRowColumns; column++) {
            flags_.insert(flags_.end(), kClocksPerFlag - 1, Flag{});
            flags_.push_back(Flag{true, host::read<uint8_t>() != 0, column == kRowColumns - 1});
        }
    }

    // Lets time pass, and trades serial bytes with the host. The clocks that SPI transfers have taken count towards
    // that time, and the answer says by how many they have gone past it.
    void pass_time() {
        clocks_owed_ += host::read<int32_t>();
        for (int32_t left = host::read<int32_t>(); left > 0; left--) uart_.send(host::read<uint8_t>());
        while (clocks_owed_ > 0) tick();

        host::write<int32_t>(-clocks_owed_);
        host::write<uint8_t>(uart_.is_sending());
        host::write<int32_t>(uart_.received.size());
        host::write(uart_.received.data(), uart_.received.size());
        host::flush();
        uart_.received.clear();
    }

private:
    struct Flag {
        bool strobe, value, last;
    };

    HostUart uart_;
    std::deque<Flag> flags_;
    long clocks_owed_ = 0;
};

}  // namespace

int main() {
    // Every register and memory starts with seeded noise, so nothing can lean on the zeros of one kind of FPGA.
    Verilated::randReset(2);
    Verilated::randSeed(1);

    Bench bench;
    SpiMaster spi(bench.rig, [&] { bench.tick(); });
    bench.reset();
    for (;;) {
        uint8_t command = host::read<uint8_t>();
        if (spi.serve(command)) continue;
        switch (command) {
            case 'P': bench.pass_time(); break;
            case 'D': bench.queue_detector_row(); break;
            case 'X': bench.reset(); break;
            default: host::fail("The bench does not know this command.");
        }
    }
}
