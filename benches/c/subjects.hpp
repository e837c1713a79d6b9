// The maps in the benchmark. All have uint64_t values, hash alike, and take memory from malloc. A
// key is a uint64_t, or a C string that the map copies.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <ziron_typed.h>

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <string>

#include "support.hpp"

using Text = const char *;

struct Heap {
    static inline size_t live = 0, peak = 0;

    static void *allocate(void *, size_t size, size_t alignment) {
        void *block = std::malloc(size);
        require(block && alignment <= alignof(std::max_align_t), "malloc");
        peak = std::max(peak, live += size);
        return block;
    }

    static void free(void *, void *block, size_t size, size_t) {
        live -= size;
        std::free(block);
    }
};

template <class T> struct HeapAllocator {
    using value_type = T;

    HeapAllocator() = default;
    template <class U> HeapAllocator(const HeapAllocator<U> &) {}

    T *allocate(size_t count) {
        return static_cast<T *>(Heap::allocate(nullptr, count * sizeof(T), alignof(T)));
    }
    void deallocate(T *block, size_t count) {
        Heap::free(nullptr, block, count * sizeof(T), alignof(T));
    }
    bool operator==(const HeapAllocator &) const { return true; }
    bool operator!=(const HeapAllocator &) const { return false; }
};

// A C++ map, compiled into the benchmark's loops. A string is looked up without a copy.
template <template <class...> class Map, class Key> class Peer {
    static constexpr bool is_text = std::is_same_v<Key, Text>;
    using String = std::basic_string<char, std::char_traits<char>, HeapAllocator<char>>;
    using Stored = std::conditional_t<is_text, String, Key>;
    using View = std::conditional_t<is_text, std::string_view, Key>;

    Map<Stored, uint64_t, FoldedMultiply, std::equal_to<>,
        HeapAllocator<std::pair<const Stored, uint64_t>>>
        map;

  public:
    explicit Peer(uint64_t seed) : map(0, FoldedMultiply{seed}) {}

    void put(Key key, uint64_t value) { map.insert_or_assign(Stored(key), value); }

    template <class Visit> void get(Key key, Visit visit) const {
        auto found = map.find(View(key));
        if (found != map.end()) visit(found->second);
    }

    // Neither peer has a batched lookup.
    template <class Visit> void get_batch(const Key *keys, size_t count, Visit visit) const {
        for (size_t i = 0; i < count; i++) get(keys[i], visit);
    }

    size_t count() const { return map.size(); }
};

template <class Key> using Boost = Peer<boost::unordered_flat_map, Key>;
template <class Key> using Abseil = Peer<absl::flat_hash_map, Key>;

ZIRON_FLAT_MAP(by_number, uint64_t, uint64_t);
ZIRON_FLAT_STRING_MAP(by_text, uint64_t);

constexpr ziron_allocator_vtable heap_calls = {Heap::allocate, nullptr, nullptr, Heap::free};
constexpr ziron_allocator heap = {nullptr, &heap_calls};
constexpr size_t batch = 256;

// Every operation is a call into the static library.
template <class Key> class Ziron;

template <> class Ziron<uint64_t> {
    by_number *map;

  public:
    explicit Ziron(uint64_t seed) : map(by_number_create_seeded(&heap, seed)) {}
    Ziron(const Ziron &) = delete;
    ~Ziron() { by_number_destroy(map); }

    void put(uint64_t key, uint64_t value) {
        require(by_number_put(map, key, value) == ZIRON_STATUS_OK, "put");
    }

    template <class Visit> void get(uint64_t key, Visit visit) const {
        if (const uint64_t *value = by_number_get(map, key)) visit(*value);
    }

    template <class Visit> void get_batch(const uint64_t *keys, size_t count, Visit visit) const {
        ziron_entry entries[batch];
        ziron_status status = ziron_flat_get_batch(by_number_untyped(map), keys, count, entries);
        require(status == ZIRON_STATUS_OK, "get_batch");
        for (size_t i = 0; i < count; i++)
            if (entries[i].value) visit(*static_cast<const uint64_t *>(entries[i].value));
    }

    size_t count() const { return by_number_count(map); }
};

template <> class Ziron<Text> {
    by_text *map;

  public:
    explicit Ziron(uint64_t seed) : map(by_text_create_seeded(&heap, seed)) {}
    Ziron(const Ziron &) = delete;
    ~Ziron() { by_text_destroy(map); }

    void put(Text key, uint64_t value) {
        require(by_text_put(map, key, value) == ZIRON_STATUS_OK, "put");
    }

    template <class Visit> void get(Text key, Visit visit) const {
        if (const uint64_t *value = by_text_get(map, key)) visit(*value);
    }

    size_t count() const { return by_text_count(map); }
};
