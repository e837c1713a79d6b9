/* Prints the order of a randomly seeded map, whose memory comes from the system's allocator. */
#include <inttypes.h>
#include <stdio.h>

#include <ziron.h>

int main(void) {
    ziron_map_options options = {
        .struct_size = sizeof options,
        .key_kind = ZIRON_KEY_U64,
        .allocator = ziron_system_allocator(),
    };
    ziron_flat *numbers;
    if (ziron_flat_create(&options, &numbers) != ZIRON_STATUS_OK) return 1;
    for (uint64_t number = 0; number < 100; number++) {
        if (ziron_flat_put(numbers, &number, NULL) != ZIRON_STATUS_OK) return 2;
    }
    ziron_cursor cursor = {0};
    ziron_entry entry;
    while (ziron_flat_next(numbers, &cursor, &entry) == ZIRON_STATUS_OK) {
        printf("%" PRIu64 "\n", *(const uint64_t *)entry.key);
    }
    return ziron_flat_destroy(numbers);
}
