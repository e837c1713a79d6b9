// What the C benchmarks share.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>

inline void require(bool holds, const char *what) {
    if (!holds) {
        std::fprintf(stderr, "failed: %s\n", what);
        std::exit(1);
    }
}

// Not inlined, so that each loop gets the registers to itself.
template <class Work> [[gnu::noinline]] double ns_for_each(size_t count, Work work) {
    auto start = std::chrono::steady_clock::now();
    work();
    std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    return took.count() / static_cast<double>(count);
}

// The peers' hash. It takes no more multiplications than ziron's, for integers or for strings of
// 8 bytes and more. The marker keeps Boost from mixing it a second time.
struct FoldedMultiply {
    using is_avalanching = void;
    using is_transparent = void;
    static constexpr uint64_t golden = 0x9e3779b97f4a7c15;
    uint64_t seed;

    static uint64_t fold(uint64_t a, uint64_t b) {
        __uint128_t product = static_cast<__uint128_t>(a) * b;
        return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
    }

    size_t operator()(uint64_t key) const { return fold(key ^ seed, golden); }

    size_t operator()(std::string_view key) const {
        auto word = [&](size_t at) {
            uint64_t word;
            std::memcpy(&word, key.data() + at, sizeof word);
            return word;
        };
        uint64_t state = seed ^ key.size();
        size_t last = key.size() > 16 ? key.size() - 16 : 0;
        for (size_t at = 0; at < last; at += 16)
            state = fold(word(at) ^ golden, word(at + 8) ^ state);
        return fold(fold(word(last) ^ golden, word(key.size() - 8) ^ state), golden);
    }
};
