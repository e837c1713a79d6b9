// Races the C flat map against Boost's and Abseil's: flat SIZE ROUNDS [SIZE ROUNDS]...
//
// Each round draws fresh keys, runs the three in turn, and prints their rows.
#include <array>
#include <chrono>
#include <optional>
#include <random>
#include <vector>

#include "subjects.hpp"

enum Op { INSERT, HIT, MISS, BATCH, OPS };
enum Subject { ZIRON, BOOST, ABSEIL, SUBJECTS };
constexpr const char *op_names[OPS] = {"insert", "hit", "miss", "batch_hit"};
constexpr const char *subject_names[SUBJECTS] = {"ziron", "boost", "abseil"};

// A timing covers at least this many operations.
constexpr size_t least_work = 1 << 15;

uint64_t value_of(uint64_t key) { return key >> 1; }

struct Workload {
    size_t size;
    uint64_t seed, sum_of_hits = 0;
    // A small map is built many times, each from keys of its own. The last is searched.
    std::vector<uint64_t> keys, hits, misses;

    // Stored keys are odd and missing ones even.
    Workload(size_t size, std::mt19937_64 &random) : size(size), seed(random() | 1) {
        keys.resize((least_work + size - 1) / size * size);
        for (uint64_t &key : keys) key = random() | 1;
        for (size_t i = std::clamp<size_t>(size, least_work, 1 << 19); i > 0; i--) {
            hits.push_back(keys[keys.size() - 1 - random() % size]);
            misses.push_back(random() << 1);
            sum_of_hits += value_of(hits.back());
        }
    }
};

struct Figures {
    std::array<double, OPS> ns;
    size_t bytes, peak;
};

// Not inlined, so that each loop gets the registers to itself.
template <class Work> [[gnu::noinline]] double ns_for_each(size_t count, Work work) {
    auto start = std::chrono::steady_clock::now();
    work();
    std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    return took.count() / static_cast<double>(count);
}

template <class Map> Figures measure(const Workload &load) {
    Figures figures;
    std::optional<Map> built;
    Heap::peak = 0;
    figures.ns[INSERT] = ns_for_each(load.keys.size(), [&] {
        for (auto key = load.keys.begin(); key != load.keys.end();) {
            Map &map = built.emplace(load.seed);
            for (auto end = key + load.size; key != end; ++key) map.put(*key, value_of(*key));
            require(map.count() == load.size, "the count after inserts");
        }
    });
    figures.bytes = Heap::live;
    figures.peak = Heap::peak;

    const Map &map = *built;
    figures.ns[HIT] = ns_for_each(load.hits.size(), [&] {
        uint64_t sum = 0;
        for (const uint64_t &key : load.hits) map.get(key, [&](uint64_t value) { sum += value; });
        require(sum == load.sum_of_hits, "the values of hits");
    });
    figures.ns[MISS] = ns_for_each(load.misses.size(), [&] {
        size_t found = 0;
        for (const uint64_t &key : load.misses) map.get(key, [&](uint64_t) { found++; });
        require(found == 0, "misses");
    });
    figures.ns[BATCH] = ns_for_each(load.hits.size(), [&] {
        uint64_t sum = 0;
        for (size_t first = 0; first < load.hits.size(); first += Ziron::batch)
            map.get_batch(&load.hits[first], std::min(Ziron::batch, load.hits.size() - first),
                          [&](uint64_t value) { sum += value; });
        require(sum == load.sum_of_hits, "the values of batched hits");
    });
    return figures;
}

void race(size_t size, size_t rounds, std::mt19937_64 &random) {
    constexpr Figures (*measures[SUBJECTS])(const Workload &) = {measure<Ziron>, measure<Boost>,
                                                                 measure<Abseil>};
    for (size_t round = 0; round < rounds; round++) {
        Workload load(size, random);
        for (size_t turn = 0; turn < SUBJECTS; turn++) {
            size_t subject = (round + turn) % SUBJECTS;
            Figures figures = measures[subject](load);
            for (int op = 0; op < OPS; op++)
                std::printf("c\tu64\t%zu\t%s\t%s\tns=%.3f\tbytes=%zu\tpeak=%zu\n", size,
                            op_names[op], subject_names[subject], figures.ns[op], figures.bytes,
                            figures.peak);
        }
    }
}

int main(int argc, char **argv) {
    require(argc > 1 && argc % 2 == 1, "usage: SIZE ROUNDS [SIZE ROUNDS]...");
    // Rows wait here, so that no system call comes between two turns.
    static char output[1 << 20];
    std::setvbuf(stdout, output, _IOFBF, sizeof output);
    std::mt19937_64 random(1);
    for (int i = 1; i < argc; i += 2) {
        long size = std::atol(argv[i]), rounds = std::atol(argv[i + 1]);
        require(size > 0 && rounds > 0, "SIZE and ROUNDS must be positive numbers");
        race(size, rounds, random);
    }
}
