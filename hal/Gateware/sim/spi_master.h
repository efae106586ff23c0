// Plays the host at a model's SPI pins, in mode 0, for the C# class SimulatedSpiBus. The pins must be named
// spi_select_n, spi_clock, spi_mosi and spi_miso. A bench offers it each command before looking at the command itself:
//
//     SpiMaster spi(model, [&] { /* one whole cycle of clk */ });
//     for (;;) {
//         uint8_t command = host::read<uint8_t>();
//         if (!spi.serve(command)) ...
//     }
#pragma once

#include <cstdint>
#include <vector>

#include "host_pipe.h"

template <typename Model, typename Tick>
class SpiMaster {
public:
    SpiMaster(Model& model, Tick tick) : model_(model), tick_(tick) {
        model_.spi_select_n = 1;
        model_.spi_clock = 0;
        model_.spi_mosi = 0;
    }

    // Carries out a command if it is one of SimulatedSpiBus's, and says whether it was.
    bool serve(uint8_t command) {
        switch (command) {
            case '[': select(); return true;
            case '=': exchange(); return true;
            case ']': deselect(); return true;
            case '~': clocks_per_half_period_ = host::read<double>() / 2; return true;
            default: return false;
        }
    }

private:
    // What the wires and the host's input need of a half period: MISO must have settled this long before the edge.
    static constexpr double kSetupClocks = 1;

    void select() { model_.spi_select_n = 0; }

    void deselect() {
        wait(clocks_per_half_period_);
        model_.spi_select_n = 1;
        wait(clocks_per_half_period_);
    }

    void exchange() {
        uint32_t bits = host::read<uint32_t>();
        std::vector<uint8_t> sent((bits + 7) / 8);
        std::vector<uint8_t> received(sent.size());
        host::read(sent.data(), sent.size());
        for (uint32_t bit = 0; bit < bits; bit++) {
            int shift = 7 - bit % 8;
            received[bit / 8] |= exchange_bit(sent[bit / 8] >> shift & 1) << shift;
        }
        host::write(received.data(), received.size());
        host::flush();
    }

    int exchange_bit(int mosi) {
        model_.spi_mosi = mosi;
        wait(clocks_per_half_period_ - kSetupClocks);
        int miso = model_.spi_miso;
        wait(kSetupClocks);
        model_.spi_clock = 1;
        wait(clocks_per_half_period_);
        model_.spi_clock = 0;
        return miso;
    }

    // The fraction of a clock is carried over, so the SPI clock's edges drift through every phase of the core's.
    void wait(double clocks) {
        for (clocks_owed_ += clocks; clocks_owed_ >= 1; clocks_owed_ -= 1) tick_();
    }

    Model& model_;
    Tick tick_;
    double clocks_per_half_period_ = 6.007;  // 2 MHz against 24 MHz, from another crystal
    double clocks_owed_ = 0;
};
