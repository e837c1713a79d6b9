/* The tests that every map must pass. maps_test.c includes this once for each, with MAP set. */

#define TYPE JOIN(ziron_, MAP)
#define CALL(verb) JOIN(TYPE, _##verb)
#define TEST(name) JOIN(MAP, _##name)

static void TEST(holds_integers)(const ziron_allocator *allocator) {
    enum { COUNT = 20000 };
    ziron_map_options options = options_for(ZIRON_KEY_U64, sizeof(uint64_t), allocator);
    TYPE *map, *copy;
    ziron_entry entry;
    OK(CALL(create)(&options, &map));
    for (uint64_t key = 0; key < COUNT; key++) OK(CALL(put)(map, &key, &(uint64_t){key * 3}));
    for (uint64_t key = 0; key < COUNT; key += 1000) {
        uint64_t old_key, old_value;
        OK(CALL(remove)(map, &key, &old_key, &old_value));
        CHECK(old_key == key && old_value == key * 3);
        GIVES(NOT_FOUND, CALL(get)(map, &key, &entry));
    }
    OK(CALL(shrink)(map));
    OK(CALL(clone)(map, NULL, &copy));
    OK(CALL(clear)(map));

    size_t count, visited = 0;
    for (ziron_cursor cursor = {0}; CALL(next)(copy, &cursor, &entry) == ZIRON_STATUS_OK; visited++)
        CHECK(*(uint64_t *)entry.value == *(const uint64_t *)entry.key * 3);
    OK(CALL(count)(copy, &count));
    CHECK(count == COUNT - COUNT / 1000 && visited == count);

    uint64_t keys[] = {7, 1000, 19999};
    ziron_entry entries[3];
    OK(CALL(get_batch)(copy, keys, 3, entries));
    CHECK(*(uint64_t *)entries[0].value == 21 && *(uint64_t *)entries[2].value == 59997);
    CHECK(!entries[1].key && !entries[1].value);
    GIVES(NOT_FOUND, CALL(get)(map, &keys[0], NULL));
    OK(CALL(destroy)(map));
    OK(CALL(destroy)(copy));
}

static void TEST(is_a_set_without_values)(const ziron_allocator *allocator) {
    ziron_map_options options = options_for(ZIRON_KEY_U32, 0, allocator);
    TYPE *set;
    OK(CALL(create)(&options, &set));
    for (int32_t key = -999; key < 1000; key += 2) OK(CALL(put)(set, &key, NULL));
    for (int32_t key = -999; key < 1000; key++)
        CHECK((CALL(get)(set, &key, NULL) == ZIRON_STATUS_OK) == (key % 2 != 0));
    OK(CALL(destroy)(set));
}

static void TEST(owns_or_borrows_strings)(const ziron_allocator *allocator, ziron_key kind) {
    ziron_map_options options = options_for(kind, sizeof(int), allocator);
    char text[] = "a\0b and more";
    TYPE *map;
    ziron_entry entry;
    bool inserted;
    OK(CALL(create)(&options, &map));
    OK(CALL(put)(map, &(ziron_string_key){NULL, 0}, &(int){5}));
    OK(CALL(get_or_put)(map, &(ziron_string_key){"", 0}, &entry, &inserted));
    CHECK(!inserted && *(int *)entry.value == 5);

    OK(CALL(get_or_put)(map, &(ziron_string_key){text, 3}, &entry, &inserted));
    const ziron_string_key *stored = entry.key;
    CHECK(inserted && *(int *)entry.value == 0 && stored->size == 3);
    CHECK(kind == ZIRON_KEY_STRING ? !memcmp(stored->bytes, "a\0b", 4) : stored->bytes == text);
    GIVES(NOT_FOUND, CALL(get)(map, &(ziron_string_key){"a\0c", 3}, NULL));
    GIVES(NULL_ARGUMENT, CALL(get)(map, &(ziron_string_key){NULL, 3}, NULL));
    OK(CALL(destroy)(map));
}

static uint64_t TEST(meddling_hash)(void *map, const void *key) {
    GIVES(REENTERED, CALL(clear)(*(TYPE **)map));
    return (uint64_t)((const point *)key)->x;
}

static void TEST(calls_back_for_custom_keys)(const ziron_allocator *allocator) {
    ziron_map_options options = options_for(ZIRON_KEY_CUSTOM, 64, allocator);
    TYPE *map;
    options.key_size = sizeof(point);
    options.value_alignment = 64;
    options.hash = TEST(meddling_hash);
    options.equal = same_point;
    options.context = &map;
    OK(CALL(create)(&options, &map));
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 500; i++) {
            point key;
            ziron_entry entry;
            bool inserted;
            memset(&key, round, sizeof key);
            key.x = i / 5;
            key.layer = (char)(i % 5);
            OK(CALL(get_or_put)(map, &key, &entry, &inserted));
            CHECK(inserted == (round == 0) && (uintptr_t)entry.value % 64 == 0);
            OK(CALL(get)(map, &key, NULL));
        }
    }
    OK(CALL(destroy)(map));
}

static void TEST(names_each_mistake)(void) {
    const ziron_map_options good = options_for(ZIRON_KEY_U64, 8, NULL);
    ziron_map_options bad;
    TYPE *map = NULL;
    bad = good, bad.struct_size += 8;
    GIVES(UNKNOWN_OPTIONS_SIZE, CALL(create)(&bad, &map));
    bad = good, bad.key_kind = 0;
    GIVES(INVALID_ARGUMENT, CALL(create)(&bad, &map));
    bad = good, bad.value_alignment = 3;
    GIVES(BAD_ALIGNMENT, CALL(create)(&bad, &map));
    bad = good, bad.value_size = SIZE_MAX - 7;
    GIVES(OVERFLOW, CALL(create)(&bad, &map));
    GIVES(NULL_HANDLE, CALL(clear)(map));
    OK(CALL(destroy)(map));
}

static void TEST(suite)(void) {
    ziron_counter *counter;
    OK(ziron_counter_create(ziron_system_allocator(), &counter));
    const ziron_allocator *allocators[] = {NULL, ziron_counter_allocator(counter)};
    for (int i = 0; i < 2; i++) {
        TEST(holds_integers)(allocators[i]);
        TEST(is_a_set_without_values)(allocators[i]);
        TEST(owns_or_borrows_strings)(allocators[i], ZIRON_KEY_STRING);
        TEST(owns_or_borrows_strings)(allocators[i], ZIRON_KEY_BORROWED_STRING);
        TEST(calls_back_for_custom_keys)(allocators[i]);
    }
    TEST(names_each_mistake)();

    ziron_map_options options = options_for(ZIRON_KEY_U64, 8, NULL);
    TYPE *map, *copy;
    ziron_map_stats stats;
    OK(CALL(create)(&options, &map));
    OK(CALL(reserve)(map, 1000));
    OK(CALL(clone)(map, allocators[1], &copy));
    OK(CALL(stats)(copy, &stats));
    CHECK(stats.count == 0 && stats.capacity >= 1000 &&
          stats.bytes == ziron_counter_live_bytes(counter));
    OK(CALL(destroy)(map));
    OK(CALL(destroy)(copy));
    CHECK(ziron_counter_live_bytes(counter) == 0);
    ziron_counter_destroy(counter);
}

#undef MAP
