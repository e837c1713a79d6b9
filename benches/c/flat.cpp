// Times the C flat map against Boost's and Abseil's: flat CASE SIZE ROUNDS [SIZE ROUNDS]...
//
// Each round draws fresh keys, runs the three in turn, and prints their rows.
#include <array>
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

// Makes keys of numbers. A string is the prefix and 8 to 16 characters, of which the first 8 tell
// the number's low 48 bits. Each list has its own text, so a lookup never gives the stored address.
template <class Key> struct Keys {
    std::vector<Key> list;
    std::vector<char> text;

    Keys(const std::vector<uint64_t> &numbers, std::string_view prefix) {
        if constexpr (std::is_same_v<Key, Text>) {
            text.reserve(numbers.size() * (prefix.size() + 17));
            for (uint64_t number : numbers) {
                list.push_back(text.data() + text.size());
                text.insert(text.end(), prefix.begin(), prefix.end());
                for (size_t i = 0; i < 8 + (number >> 48) % 9; i++)
                    text.push_back(static_cast<char>('0' + (number >> i % 10 * 6) % 64));
                text.push_back(0);
            }
        } else {
            list = numbers;
        }
    }
};

// A small map is built many times, each from keys of its own. The last is searched. A key's value
// is its place in the list.
struct Numbers {
    uint64_t seed, sum_of_hits = 0;
    std::vector<uint64_t> keys, hits, misses;

    // Stored keys are odd and missing ones even.
    Numbers(size_t size, std::mt19937_64 &random) : seed(random() | 1) {
        keys.resize((least_work + size - 1) / size * size);
        for (uint64_t &key : keys) key = random() | 1;
        for (size_t i = std::clamp<size_t>(size, least_work, 1 << 19); i > 0; i--) {
            size_t place = keys.size() - 1 - random() % size;
            hits.push_back(keys[place]);
            misses.push_back(random() << 1);
            sum_of_hits += place;
        }
    }
};

template <class Key> struct Workload {
    size_t size;
    uint64_t seed, sum_of_hits;
    Keys<Key> keys, hits, misses;

    Workload(size_t size, const Numbers &numbers, std::string_view prefix)
        : size(size), seed(numbers.seed), sum_of_hits(numbers.sum_of_hits),
          keys(numbers.keys, prefix), hits(numbers.hits, prefix), misses(numbers.misses, prefix) {}
};

struct Figures {
    std::vector<double> ns;
    size_t bytes, peak;
};

template <template <class> class Map, class Key> Figures measure(const Workload<Key> &load) {
    const std::vector<Key> &keys = load.keys.list, &hits = load.hits.list;
    Figures figures;
    std::optional<Map<Key>> built;
    Heap::peak = 0;
    figures.ns.push_back(ns_for_each(keys.size(), [&] {
        const Key *key = keys.data();
        for (size_t place = 0, all = keys.size(); place != all;) {
            Map<Key> &map = built.emplace(load.seed);
            for (size_t end = place + load.size; place != end; place++) map.put(key[place], place);
            require(map.count() == load.size, "the count after inserts");
        }
    }));
    figures.bytes = Heap::live;
    figures.peak = Heap::peak;

    const Map<Key> &map = *built;
    figures.ns.push_back(ns_for_each(hits.size(), [&] {
        uint64_t sum = 0;
        for (Key key : hits) map.get(key, [&](uint64_t value) { sum += value; });
        require(sum == load.sum_of_hits, "the values of hits");
    }));
    figures.ns.push_back(ns_for_each(load.misses.list.size(), [&] {
        size_t found = 0;
        for (Key key : load.misses.list) map.get(key, [&](uint64_t) { found++; });
        require(found == 0, "misses");
    }));
    if constexpr (std::is_same_v<Key, uint64_t>) {
        figures.ns.push_back(ns_for_each(hits.size(), [&] {
            uint64_t sum = 0;
            for (size_t first = 0; first < hits.size(); first += batch)
                map.get_batch(&hits[first], std::min(batch, hits.size() - first),
                              [&](uint64_t value) { sum += value; });
            require(sum == load.sum_of_hits, "the values of batched hits");
        }));
    }
    return figures;
}

template <class Key>
void compare(const char *name, std::string_view prefix, size_t size, size_t rounds) {
    constexpr Figures (*measures[SUBJECTS])(const Workload<Key> &) = {
        measure<Ziron, Key>, measure<Boost, Key>, measure<Abseil, Key>};
    static std::mt19937_64 random(1);
    for (size_t round = 0; round < rounds; round++) {
        Workload<Key> load(size, Numbers(size, random), prefix);
        for (size_t turn = 0; turn < SUBJECTS; turn++) {
            size_t subject = (round + turn) % SUBJECTS;
            Figures figures = measures[subject](load);
            for (size_t op = 0; op < figures.ns.size(); op++)
                std::printf("c\t%s\t%zu\t%s\t%s\tns=%.3f\tbytes=%zu\tpeak=%zu\n", name, size,
                            op_names[op], subject_names[subject], figures.ns[op], figures.bytes,
                            figures.peak);
        }
    }
}

int main(int argc, char **argv) {
    require(argc > 2 && argc % 2 == 0, "usage: u64|short|long SIZE ROUNDS [SIZE ROUNDS]...");
    // Rows wait here, so that no system call comes between two turns.
    static char output[1 << 20];
    std::setvbuf(stdout, output, _IOFBF, sizeof output);
    std::string_view name = argv[1];
    require(name == "u64" || name == "short" || name == "long", "CASE is u64, short or long");
    for (int i = 2; i < argc; i += 2) {
        long size = std::atol(argv[i]), rounds = std::atol(argv[i + 1]);
        require(size > 0 && rounds > 0, "SIZE and ROUNDS must be positive numbers");
        if (name == "u64")
            compare<uint64_t>(argv[1], "", size, rounds);
        else
            compare<Text>(argv[1], std::string(name == "long" ? 50 : 0, '/'), size, rounds);
    }
}
