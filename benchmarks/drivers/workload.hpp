// The workloads of benchmarks/workloads.py, for a queue in C++.
// Usage: DRIVER random|distinct N [DIRECTORY]. Prints the seconds spent in the queue, and a digest.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

struct Element {
    int64_t priority, key;
    bool operator<(const Element& other) const {
        return priority != other.priority ? priority < other.priority : key < other.key;
    }
};

constexpr uint64_t BATCH = 1 << 16, KEY_BITS = 27, KEY_MASK = (1 << KEY_BITS) - 1;

inline uint64_t mix(uint64_t word) {
    word = (word + 1) * 0x9E3779B97F4A7C15;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

// The peak resident size in MiB. getrusage would count the parent's too.
inline double resident() {
    std::ifstream status("/proc/self/status");
    double kib = 0;
    for (std::string word; status >> word;)
        if (word == "VmHWM:") status >> kib;
    return kib / 1024;
}

struct Workload {
    bool distinct;
    uint64_t n;

    Workload(int count, char** arguments) {
        if (count < 3) {
            std::fprintf(stderr, "usage: %s random|distinct N [DIRECTORY]\n", arguments[0]);
            std::exit(2);
        }
        distinct = std::string(arguments[1]) == "distinct";
        n = std::stoull(arguments[2]);
    }

    // Every key is below this.
    uint64_t keys() const { return distinct ? KEY_MASK + 1 : n / 4; }

    Element update(uint64_t number) const {
        uint64_t key = number * 0x2545F49 & KEY_MASK;
        key = distinct ? (key ^ key >> 13) * 0x5BD1E99 & KEY_MASK : mix(2 * number) % (n / 4);
        return {int64_t(mix(2 * number + 1) >> 31 << KEY_BITS | key), int64_t(key)};
    }

    // A queue has update(element), and extract_min(element&), which is false when it is empty.
    template <class Queue>
    void run(Queue& queue) const {
        using Clock = std::chrono::steady_clock;
        Clock::duration spent{};
        std::vector<Element> batch;
        for (uint64_t start = 0; start < n; start += BATCH) {
            batch.clear();
            for (uint64_t at = start; at < std::min(n, start + BATCH); at++)
                batch.push_back(update(at));
            auto began = Clock::now();
            for (const Element& element : batch) queue.update(element);
            spent += Clock::now() - began;
        }
        uint64_t digest = 0, factor = 1;
        do {
            batch.clear();
            auto began = Clock::now();
            for (Element least; batch.size() < BATCH && queue.extract_min(least);)
                batch.push_back(least);
            spent += Clock::now() - began;
            for (const Element& element : batch) {
                digest += factor * mix(element.priority + element.key);
                factor += 2;
            }
        } while (batch.size() == BATCH);
        std::printf("{\"seconds\": %f, \"digest\": %llu, \"resident\": %f}\n",
                    std::chrono::duration<double>(spent).count(), (unsigned long long)digest,
                    resident());
        std::fflush(stdout);
    }
};
