/* What every typed map must pass. typed_test.c includes this once for each, with FAMILY and UNTYPED
 * set. */

#define DECLARE(form) JOIN(JOIN(ZIRON_, FAMILY), _##form)
#define OWN(name) JOIN(FAMILY, _##name)
#define EACH(name, it, map) EACH_EXPANDED(OWN(name), it, map)
#define EACH_EXPANDED(name, it, map) ZIRON_FOR_EACH(name, it, map)

DECLARE(MAP)(OWN(longs), int64_t, int64_t);
DECLARE(MAP)(OWN(ints), int32_t, int32_t);
DECLARE(MAP)(OWN(shorts), uint16_t, wide);
DECLARE(MAP)(OWN(triples), triple, const char *);
DECLARE(SET)(OWN(ids), uint32_t);
DECLARE(STRING_MAP)(OWN(words), double);
DECLARE(STRING_SET)(OWN(names));
DECLARE(CUSTOM_MAP)(OWN(points), point, int, hash_point, same_point);
DECLARE(CUSTOM_SET)(OWN(places), point, hash_point, same_point);

DECLARE(MAP)(OWN(labels), uint64_t, char *, ZIRON_KEEP, free_text);
DECLARE(SET)(OWN(blocks), char *, free_text);
DECLARE(STRING_MAP)(OWN(files), char *, free_text);
DECLARE(CUSTOM_MAP)(OWN(pairs), char *, char *, hash_text, same_text, free_text, free_text);
DECLARE(CUSTOM_SET)(OWN(texts), char *, hash_text, same_text, free_text);
DECLARE(CUSTOM_MAP)(OWN(records), record, record, hash_record, same_record, free_record,
                    free_record);
DECLARE(STRING_MAP)(OWN(buffers), buffer, free_buffer);
DECLARE(MAP)(OWN(descriptors), int, int, ZIRON_KEEP, close_file);
DECLARE(CUSTOM_MAP)(OWN(highs), uint32_t, int, HASH_HIGH, SAME_HIGH);

static void OWN(holds_integers)(void) {
    enum { COUNT = 5000 };
    OWN(longs) *map = OWN(longs_create)(NULL);
    int64_t taken, sum = 0;
    /* An `int` is converted, sign and all. */
    for (int i = -COUNT; i < COUNT; i++) OK(OWN(longs_put)(map, i, 0));
    for (int64_t i = -COUNT; i < COUNT; i++) OK(OWN(longs_put)(map, i, i * 3));
    CHECK(*OWN(longs_get)(map, -7) == -21 && !OWN(longs_get)(map, INT64_C(1) << 32));
    CHECK(OWN(longs_take)(map, -COUNT, &taken) && taken == -3 * COUNT);
    CHECK(OWN(longs_remove)(map, 5) && !OWN(longs_remove)(map, 5) && !OWN(longs_contains)(map, 5));
    CHECK(*OWN(longs_get_or_put)(map, 5) == 0 && *OWN(longs_get_or_put)(map, 6) == 18);

    OWN(longs) *copy = OWN(longs_clone)(map, NULL);
    OWN(longs_clear)(map);
    OK(OWN(longs_shrink)(map));
    EACH(longs, it, map) CHECK(false);
    EACH(longs, it, copy) sum += *it.value - it.key * 3;
    CHECK(sum == -15 && OWN(longs_count)(copy) == 2 * COUNT - 1 && OWN(longs_count)(map) == 0);
    OWN(longs_destroy)(map);
    OWN(longs_destroy)(copy);
}

static void OWN(removes_what_it_found)(void) {
    OWN(ints) *map = OWN(ints_create)(NULL);
    OWN(ids) *set = OWN(ids_create)(NULL);
    for (int32_t step = 1; step <= 2; step++) {
        for (int32_t i = 0; i < 1000; i += step) {
            bool inserted;
            int32_t *found = OWN(ints_insert)(map, i, &inserted);
            CHECK(inserted == (step == 1) && (inserted || OWN(ints_remove_found)(map, found)));
            const uint32_t *id = OWN(ids_insert)(set, (uint32_t)i, &inserted);
            CHECK(*id == (uint32_t)i && (inserted || OWN(ids_remove_found)(set, id)));
        }
    }
    for (int32_t i = 0; i < 1000; i++)
        CHECK(OWN(ints_contains)(map, i) == i % 2 && OWN(ids_contains)(set, (uint32_t)i) == i % 2);
    CHECK(!OWN(ints_remove_found)(map, OWN(ints_get)(map, 0)) && OWN(ints_count)(map) == 500);
    OWN(ints_destroy)(map);
    OWN(ids_destroy)(set);
}

static void OWN(holds_keys_and_values_of_any_size)(void) {
    OWN(shorts) *small = OWN(shorts_create)(NULL);
    OWN(triples) *large = OWN(triples_create)(NULL);
    for (uint16_t i = 0; i < 300; i++) {
        triple three = {{7, 7, i}};
        OWN(shorts_get_or_put)(small, i)->number = i;
        OK(OWN(triples_put)(large, three, &"xy"[i % 2]));
    }
    EACH(shorts, it, small) CHECK(it.value->number == it.key && (uintptr_t)it.value % 64 == 0);
    EACH(triples, it, large) {
        CHECK(**it.value == "xy"[it.key.parts[2] % 2]);
        CHECK(OWN(triples_get)(large, it.key) == it.value);
    }
    CHECK(OWN(shorts_remove_found)(small, OWN(shorts_get)(small, 9)));
    CHECK(OWN(shorts_count)(small) == 299 && OWN(triples_count)(large) == 300);
    OWN(shorts_destroy)(small);
    OWN(triples_destroy)(large);
}

static void OWN(copies_strings)(void) {
    OWN(words) *map = OWN(words_create)(NULL);
    OWN(names) *set = OWN(names_create)(NULL);
    char text[80] = "";
    const char *stored = *OWN(names_insert)(set, "first", NULL);
    for (size_t size = 0; size < sizeof text; size++) {
        memset(text, 'a', size);
        OK(OWN(words_put)(map, text, (double)size));
        OK(OWN(names_add)(set, text));
    }
    memset(text, 'b', sizeof text);
    EACH(words, it, map) {
        CHECK(strlen(it.key) == it.key_size && *it.value == (double)it.key_size);
        CHECK(OWN(words_get)(map, it.key) == it.value && OWN(names_remove)(set, it.key));
    }
    CHECK(*OWN(names_get)(set, "first") == stored && OWN(names_count)(set) == 1);

    OK(OWN(words_put_sized)(map, "a\0b", 3, 0.5));
    OK(OWN(names_add_sized)(set, "first and more", 5));
    CHECK(*OWN(words_get_sized)(map, "a\0b", 3) == 0.5 && *OWN(words_get)(map, "a\0b") == 1);
    CHECK(OWN(words_remove_sized)(map, "a\0b", 3) && OWN(names_count)(set) == 1);
    CHECK(*OWN(words_insert_sized)(map, "aab", 2, NULL) == 2);

    GIVES(NULL_ARGUMENT, OWN(words_put)(map, NULL, 1));
    CHECK(!OWN(words_get)(map, NULL) && !OWN(words_get_or_put)(map, NULL));
    OWN(words_destroy)(map);
    OWN(names_destroy)(set);
}

static void OWN(compares_custom_keys_by_value)(void) {
    OWN(points) *map = OWN(points_create)(NULL);
    OWN(places) *set = OWN(places_create)(NULL);
    for (int round = 0; round < 2; round++) {
        for (char layer = 0; layer < 100; layer++) {
            point place;
            memset(&place, round, sizeof place);
            place.layer = layer;
            place.x = round ? -0.0 : 0.0;
            ++*OWN(points_get_or_put)(map, place);
            OK(OWN(places_add)(set, place));
        }
    }
    EACH(points, it, map) {
        CHECK(*it.value == 2 && OWN(places_remove_found)(set, OWN(places_get)(set, it.key)));
    }
    CHECK(OWN(points_count)(map) == 100 && OWN(places_count)(set) == 0);
    OWN(points_destroy)(map);
    OWN(places_destroy)(set);
}

/* Most first candidates are the wrong key here, and the table grows and overflows. */
static void OWN(agrees_with_an_array_on_custom_keys)(void) {
    enum { KEYS = 3000 };
    static int expected[KEYS];
    OWN(highs) *map = OWN(highs_create_seeded)(NULL, 1);
    uint32_t random = 1;
    size_t count = 0;
    for (int step = 1; step < 100000; step++) {
        random = random * 1664525 + 1013904223;
        uint32_t number = (random >> 8) % KEYS, key = number << 8 | (random & 0xff);
        int *old = &expected[number], *found = OWN(highs_get)(map, key), taken = 0;
        bool inserted;
        CHECK(found ? *found == *old : !*old);
        count -= *old != 0;
        switch (random >> 29) {
        case 0:
            CHECK(OWN(highs_remove)(map, key) == (*old != 0));
            *old = 0;
            break;
        case 1:
            CHECK(OWN(highs_take)(map, key, &taken) == (*old != 0) && taken == *old);
            *old = 0;
            break;
        case 2:
        case 3:
            OK(OWN(highs_put)(map, key, *old = step));
            break;
        default:
            found = OWN(highs_insert)(map, key, &inserted);
            CHECK(*found == *old && inserted == !*old);
            *found = *old = step;
        }
        count += *old != 0;
        CHECK(OWN(highs_count)(map) == count);
    }
    EACH(highs, it, map) CHECK(*it.value == expected[it.key >> 8]);
    OWN(highs_destroy)(map);
}

static void OWN(heeds_destructors_set_on_the_untyped_map)(void) {
    OWN(highs) *map = OWN(highs_create)(NULL);
    int taken;
    closed = 0;
    OK(UNTYPED(set_destructors)(OWN(highs_untyped)(map), NULL, close_file_at, NULL));
    for (int value = 1; value <= 2; value++) OK(OWN(highs_put)(map, 0, value));
    CHECK(OWN(highs_take)(map, 0, &taken) && taken == 2 && closed == 1);
    OK(OWN(highs_put)(map, 0, 4));
    CHECK(OWN(highs_remove)(map, 0) && closed == 5);
    OWN(highs_destroy)(map);
}

static void OWN(keeps_what_is_put_over_itself)(void) {
    OWN(descriptors) *files = OWN(descriptors_create)(NULL);
    closed = 0;
    for (int i = 0; i < 2; i++) OK(OWN(descriptors_put)(files, 1, 3));
    CHECK(closed == 0);
    OK(OWN(descriptors_put)(files, 1, 4));
    OWN(descriptors_destroy)(files);
    CHECK(closed == 7);

    OWN(buffers) *buffers = OWN(buffers_create)(NULL);
    buffer first = {new_text(1), 1}, second = {new_text(2), 1};
    for (int i = 0; i < 2; i++) OK(OWN(buffers_put)(buffers, "a", first));
    CHECK(live_texts == 2);
    for (int i = 0; i < 2; i++) OK(OWN(buffers_put_sized)(buffers, "a", 1, second));
    CHECK(live_texts == 1 && OWN(buffers_get)(buffers, "a")->text == second.text);
    OWN(buffers_destroy)(buffers);

#ifdef SEES_PADDING
    OWN(records) *records = OWN(records_create)(NULL);
    record key = {new_text(1), 1}, value = {new_text(2), 2}, other = {new_text(3), 1};
    OK(OWN(records_put)(records, key, value));
    for (int filler = 0; filler < 2; filler++) {
        ziron_entry entry;
        OK(UNTYPED(get)(OWN(records_untyped)(records), &key, &entry));
        fill_padding((record *)(uintptr_t)entry.key, filler);
        fill_padding((record *)entry.value, filler);
        OK(OWN(records_put)(records, key, value));
        CHECK(live_texts == 3);
    }
    OK(OWN(records_put)(records, other, value));
    CHECK(live_texts == 2);
    OWN(records_destroy)(records);
#endif
    CHECK(live_texts == 0);
}

static void OWN(destroys_values)(void) {
    OWN(labels) *map = OWN(labels_create)(NULL);
    char *taken;
    for (int i = 0; i < 200; i++) OK(OWN(labels_put)(map, (uint64_t)i % 100, new_text(i)));
    OK(OWN(labels_put)(map, 1, *OWN(labels_get)(map, 1)));
    CHECK(live_texts == 100 && !strcmp(*OWN(labels_get)(map, 1), "101"));
    CHECK(OWN(labels_remove)(map, 1) && OWN(labels_remove_found)(map, OWN(labels_get)(map, 2)));
    CHECK(OWN(labels_take)(map, 3, &taken) && live_texts == 98);
    free_text(taken);
    OWN(labels_clear)(map);
    CHECK(live_texts == 0 && !*OWN(labels_get_or_put)(map, 1));
    OK(OWN(labels_put)(map, 2, new_text(2)));
    OWN(labels_destroy)(map);
    CHECK(live_texts == 0);
}

static void OWN(destroys_keys)(void) {
    OWN(pairs) *map = OWN(pairs_create)(NULL);
    OWN(texts) *set = OWN(texts_create)(NULL);
    OWN(blocks) *blocks = OWN(blocks_create)(NULL);
    char one[] = "1", *block = new_text(0);
    bool inserted;
    for (int i = 0; i < 200; i++) {
        OK(OWN(pairs_put)(map, new_text(i % 100), new_text(i)));
        OK(OWN(texts_add)(set, new_text(i % 100)));
        OK(OWN(blocks_add)(blocks, block));
    }
    OK(OWN(texts_add)(set, *OWN(texts_get)(set, one)));
    CHECK(!strcmp(*OWN(pairs_insert)(map, one, &inserted), "101") && !inserted);
    CHECK(live_texts == 301 && OWN(pairs_remove)(map, one) && live_texts == 299);
    OWN(pairs_destroy)(map);
    OWN(texts_destroy)(set);
    OWN(blocks_destroy)(blocks);
    CHECK(live_texts == 0);
}

/* A call fails just if its allocation was refused, and then changes nothing. */
static void OWN(meets_a_refusal)(void) {
    size_t before = requests, stored = 0;
    OWN(files) *files = OWN(files_create)(&stingy);
    OWN(names) *names = OWN(names_create)(&stingy);
    OWN(longs) *longs = OWN(longs_create)(&stingy);
    CHECK((!files || !names || !longs) == was_refused(before));
    for (int i = 0; files && names && longs && i < 70; i++) {
        char *text = new_text(i);
        before = requests;
        bool is_added = OWN(names_insert)(names, text, NULL) != NULL;
        CHECK(is_added != was_refused(before) && OWN(names_contains)(names, text) == is_added);
        before = requests;
        is_added = OWN(longs_get_or_put)(longs, i) != NULL;
        CHECK(is_added != was_refused(before) && OWN(longs_contains)(longs, i) == is_added);

        before = requests;
        ziron_status status = OWN(files_put)(files, text, text);
        CHECK(status == (was_refused(before) ? ZIRON_STATUS_OUT_OF_MEMORY : ZIRON_STATUS_OK));
        if (status == ZIRON_STATUS_OK)
            stored++;
        else
            free_text(text);
        CHECK(OWN(files_count)(files) == stored && live_texts == (int)stored);
    }
    if (files && names) {
        before = requests;
        OWN(names) *copy = OWN(names_clone)(names, NULL);
        CHECK(!copy == was_refused(before));
        OWN(names_destroy)(copy);
        before = requests;
        CHECK((OWN(files_reserve)(files, 2000) != ZIRON_STATUS_OK) == was_refused(before));
        before = requests;
        CHECK((OWN(files_shrink)(files) != ZIRON_STATUS_OK) == was_refused(before));
        EACH(files, it, files) CHECK(!strcmp(it.key, *it.value) && stored--);
        CHECK(stored == 0);
    }
    OWN(files_destroy)(files);
    OWN(names_destroy)(names);
    OWN(longs_destroy)(longs);
    CHECK(live_bytes == 0 && live_texts == 0);
}

static void OWN(refuses_a_null_map)(void) {
    GIVES(NULL_HANDLE, OWN(longs_put)(NULL, 1, 1));
    GIVES(NULL_HANDLE, OWN(highs_put)(NULL, 1, 1));
    CHECK(!OWN(highs_get)(NULL, 1) && !OWN(highs_get_or_put)(NULL, 1) &&
          !OWN(highs_remove)(NULL, 1));
    CHECK(!OWN(longs_get)(NULL, 1) && !OWN(longs_get_or_put)(NULL, 1));
    CHECK(!OWN(longs_remove)(NULL, 1) && !OWN(longs_count)(NULL) && !OWN(longs_clone)(NULL, NULL));
    EACH(longs, it, NULL) CHECK(false);
    OWN(longs_destroy)(NULL);
}

static void OWN(suite)(void) {
    OWN(holds_integers)();
    OWN(removes_what_it_found)();
    OWN(holds_keys_and_values_of_any_size)();
    OWN(copies_strings)();
    OWN(compares_custom_keys_by_value)();
    OWN(agrees_with_an_array_on_custom_keys)();
    OWN(heeds_destructors_set_on_the_untyped_map)();
    OWN(keeps_what_is_put_over_itself)();
    OWN(destroys_values)();
    OWN(destroys_keys)();
    OWN(refuses_a_null_map)();
    refused = 0;
    do {
        refused++, requests = 0;
        OWN(meets_a_refusal)();
    } while (requests >= refused);
    CHECK(refused > 15);
}

#undef FAMILY
#undef UNTYPED
