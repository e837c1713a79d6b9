// One map takes a stream of u32 keys that repeat: stream count|toggle INPUTS SUBJECT
//
// `count` counts each key; `toggle` inserts it, or removes it if it is present. The stream has 11
// stages, which end at 1/8 to 8/8 of the inputs. Each draws from a quarter as many keys as there
// are inputs up to its end. Every map has its own default allocator, so each needs a process.
#include <ziron_typed.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <fstream>
#include <string>
#include <vector>

#include "support.hpp"

constexpr size_t stages = 11;

ZIRON_FLAT_MAP(counts, uint32_t, uint32_t);

// `count` returns the key's new count, and `toggle` whether it was inserted.
struct Ziron {
    counts *map;

    uint32_t count(uint32_t key) {
        uint32_t *value = counts_get_or_put(map, key);
        require(value, "get_or_put");
        return ++*value;
    }

    bool toggle(uint32_t key) {
        bool inserted;
        uint32_t *value = counts_insert(map, key, &inserted);
        require(value, "insert");
        if (inserted)
            *value = key;
        else
            counts_remove_found(map, value);
        return inserted;
    }

    size_t size() const { return counts_count(map); }
};

struct Boost {
    boost::unordered_flat_map<uint32_t, uint32_t, FoldedMultiply> map{0, FoldedMultiply{12345}};

    uint32_t count(uint32_t key) { return ++map[key]; }

    bool toggle(uint32_t key) {
        auto [place, inserted] = map.try_emplace(key, key);
        if (!inserted) map.erase(place);
        return inserted;
    }

    size_t size() const { return map.size(); }
};

// Keys are multiples of this, so a plain array can give the right answers.
constexpr uint32_t scatter = 0x9e3779b1;

class Stream {
    uint64_t state = 0;
    size_t inputs, done = 0;

  public:
    explicit Stream(size_t inputs) : inputs(inputs) {}

    // Returns the sum of what `take` does.
    template <class Take> uint64_t run_stage(size_t stage, Take take) {
        size_t end = inputs / 8 + (inputs - inputs / 8) * stage / (stages - 1);
        uint64_t sum = 0, random = state, range = end / 4;
        for (size_t left = end - done; left > 0; left--) {
            random += FoldedMultiply::golden;
            uint64_t bits = FoldedMultiply::fold(random, random ^ 0xd6e8feb86659fd93) >> 32;
            sum += take(static_cast<uint32_t>(bits * range >> 32));
        }
        state = random, done = end;
        return sum;
    }
};

// Not from getrusage, whose figure starts at that of the parent process.
double peak_resident_bytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    double kibibytes = 0;
    while (status >> word && word != "VmHWM:") continue;
    require(static_cast<bool>(status >> kibibytes), "VmHWM in /proc/self/status");
    return kibibytes * 1024;
}

template <class Map> void measure(Map &&map, char **argv, bool toggles, size_t inputs) {
    double ns = 0, bytes_for_each = 0, peak = 0, before = peak_resident_bytes();
    uint64_t sum = 0;
    Stream stream(inputs);
    for (size_t stage = 0; stage < stages; stage++) {
        auto toggle = [&](uint32_t number) { return map.toggle(number * scatter); };
        auto count = [&](uint32_t number) { return map.count(number * scatter); };
        ns += toggles ? ns_for_each(inputs, [&] { sum += stream.run_stage(stage, toggle); })
                      : ns_for_each(inputs, [&] { sum += stream.run_stage(stage, count); });
        peak = peak_resident_bytes() - before;
        bytes_for_each += peak / static_cast<double>(map.size()) / stages;
    }

    std::vector<uint8_t> seen(inputs / 4);
    Stream again(inputs);
    for (size_t stage = 0; stage < stages; stage++)
        sum -= again.run_stage(
            stage, [&](uint32_t number) { return toggles ? seen[number] ^= 1 : ++seen[number]; });
    size_t present = 0;
    for (uint8_t times : seen) present += times != 0;
    require(sum == 0 && map.size() == present, "the answers");
    std::printf("c-stream\tu32\t%zu\t%s\t%s\tns=%.3f\tentry_bytes=%.3f\tpeak=%.0f\n", inputs,
                argv[1], argv[3], ns, bytes_for_each, peak);
}

int main(int argc, char **argv) {
    require(argc == 4, "usage: count|toggle INPUTS ziron|ziron+malloc|boost");
    std::string_view op = argv[1], subject = argv[3];
    long inputs = std::atol(argv[2]);
    require(op == "count" || op == "toggle", "the operation is count or toggle");
    require(inputs >= 1000 && inputs <= UINT32_MAX, "INPUTS is from 1000 to 4294967295");
    if (subject == "boost") {
        measure(Boost{}, argv, op == "toggle", inputs);
    } else {
        require(subject == "ziron" || subject == "ziron+malloc", "there is no such subject");
        const ziron_allocator *allocator = subject == "ziron" ? nullptr : ziron_system_allocator();
        measure(Ziron{counts_create(allocator)}, argv, op == "toggle", inputs);
    }
}
