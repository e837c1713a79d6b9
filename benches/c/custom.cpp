// Times a CUSTOM flat map against a plain one of the same types: custom SIZE ROUNDS [SIZE
// ROUNDS]...
//
// The custom hash is the identity, so both maps mix once. Each round draws fresh keys.
#include <ziron_typed.h>

#include <algorithm>
#include <random>
#include <vector>

#include "support.hpp"

static uint64_t identity(uint64_t key) { return key; }
static bool same(uint64_t a, uint64_t b) { return a == b; }

ZIRON_FLAT_CUSTOM_MAP(custom, uint64_t, uint64_t, identity, same);
ZIRON_FLAT_MAP(plain, uint64_t, uint64_t);

// Gives a map's calls names that a template can use.
#define OVERLOAD(name)                                                                             \
    void create(name *&map) { require(map = name##_create(nullptr), "create"); }                   \
    void destroy(name *map) { name##_destroy(map); }                                               \
    inline auto put(name *map, uint64_t key, uint64_t value) {                                     \
        return name##_put(map, key, value);                                                        \
    }                                                                                              \
    inline auto get(name *map, uint64_t key) { return name##_get(map, key); }                      \
    inline auto get_or_put(name *map, uint64_t key) { return name##_get_or_put(map, key); }        \
    inline auto remove(name *map, uint64_t key) { return name##_remove(map, key); }

OVERLOAD(custom)
OVERLOAD(plain)

// A timing covers at least this many operations.
constexpr size_t least_work = 1 << 15;

// Small maps are built several times over, each from keys of its own. The last is searched. Stored
// keys are odd and missing ones even.
struct Workload {
    size_t size;
    std::vector<uint64_t> keys, hits, misses;

    Workload(size_t size, std::mt19937_64 &random) : size(size) {
        keys.resize((least_work + size - 1) / size * size);
        for (uint64_t &key : keys) key = random() | 1;
        for (size_t i = std::clamp<size_t>(size, least_work, 1 << 19); i > 0; i--) {
            hits.push_back(keys[keys.size() - 1 - random() % size]);
            misses.push_back(random() << 1);
        }
    }
};

template <class Map> void measure(const char *subject, const Workload &load) {
    auto row = [&](const char *op, size_t count, auto work) {
        std::printf("c-custom\tu64\t%zu\t%s\t%s\tns=%.3f\n", load.size, op, subject,
                    ns_for_each(count, work));
    };
    std::vector<Map *> maps(load.keys.size() / load.size);
    auto for_each_key = [&](auto visit) {
        const uint64_t *key = load.keys.data();
        for (Map *map : maps)
            for (const uint64_t *end = key + load.size; key != end; key++) visit(map, *key);
    };
    for (Map *&map : maps) create(map);
    row("insert", load.keys.size(), [&] {
        for_each_key(
            [](Map *map, uint64_t key) { require(put(map, key, 1) == ZIRON_STATUS_OK, "put"); });
    });
    auto sum_of = [map = maps.back()](const std::vector<uint64_t> &keys) {
        uint64_t sum = 0;
        for (uint64_t key : keys)
            if (const uint64_t *value = get(map, key)) sum += *value;
        return sum;
    };
    row("hit", load.hits.size(), [&] { require(sum_of(load.hits) == load.hits.size(), "hits"); });
    row("miss", load.misses.size(), [&] { require(sum_of(load.misses) == 0, "misses"); });
    row("count", load.hits.size(), [&, map = maps.back()] {
        for (uint64_t key : load.hits) require(++*get_or_put(map, key) > 1, "get_or_put");
    });
    row("remove", load.keys.size(),
        [&] { for_each_key([](Map *map, uint64_t key) { require(remove(map, key), "remove"); }); });
    for (Map *map : maps) destroy(map);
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
        for (long round = 0; round < rounds; round++) {
            Workload load(size, random);
            for (long turn = round; turn < round + 2; turn++)
                turn % 2 ? measure<plain>("plain", load) : measure<custom>("ziron", load);
        }
    }
}
