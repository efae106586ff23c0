// A bench's side of the pipes to the C# class RunningBench. Numbers travel in the machine's own form.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace host {

// Ends the bench with a message that the host shows.
[[noreturn]] inline void fail(const char* message) {
    std::fprintf(stderr, "%s\n", message);
    std::exit(EXIT_FAILURE);
}

// The end of the input is the ordinary end of a bench.
template <typename T>
void read(T* values, size_t count) {
    if (std::fread(values, sizeof(T), count, stdin) != count) std::exit(EXIT_SUCCESS);
}

template <typename T>
T read() {
    T value;
    read(&value, 1);
    return value;
}

template <typename T>
void write(const T* values, size_t count) {
    std::fwrite(values, sizeof(T), count, stdout);
}

template <typename T>
void write(T value) {
    write(&value, 1);
}

// Call this after an answer that the host is waiting for.
inline void flush() { std::fflush(stdout); }

}  // namespace host
