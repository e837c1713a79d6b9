//! What the scopes benchmark does with a map. Each function returns a checksum of its answers.

const std = @import("std");
const Allocator = std.mem.Allocator;

/// An arena is reset after about this many words, as a compiler's is after a file.
const words_per_file = 4096;

/// How many words a reused map holds at a time.
const reused_len = 8;

/// Where the maps get their memory.
pub const Heap = struct {
    /// Null for `std.heap.smp_allocator`.
    arena: ?*std.heap.ArenaAllocator,

    fn allocator(heap: Heap) Allocator {
        return if (heap.arena) |arena| arena.allocator() else std.heap.smp_allocator;
    }

    fn endFile(heap: Heap) void {
        if (heap.arena) |arena| _ = arena.reset(.retain_capacity);
    }
};

pub fn Work(comptime Map: type, comptime K: type) type {
    return struct {
        fn count(map: *Map, gpa: Allocator, words: []const K) !void {
            for (words) |word| {
                const entry = try map.getOrPut(gpa, word);
                entry.value_ptr.* = if (entry.found_existing) entry.value_ptr.* + 1 else 1;
            }
        }

        fn lookUp(map: *const Map, words: []const K, before: u64) u64 {
            var checksum = before *% 3 +% map.count();
            for (words) |word| checksum = checksum *% 3 +% (map.get(word) orelse 0);
            return checksum;
        }

        /// The scope after the one that ends at `end`. The first follows the last.
        fn following(words: []const K, end: usize, len: usize) []const K {
            return if (end + len <= words.len) words[end..][0..len] else words[0..len];
        }

        /// Gives each scope of `len` words a fresh map, and looks up the next scope in it.
        pub fn scopes(heap: Heap, words: []const K, len: usize) anyerror!u64 {
            const gpa = heap.allocator();
            var checksum: u64 = 0;
            var file_end: usize = 0;
            var end = len;
            while (end <= words.len) : (end += len) {
                if (end >= file_end) {
                    heap.endFile();
                    file_end = end + words_per_file;
                }
                var map: Map = .empty;
                defer map.deinit(gpa);
                try count(&map, gpa, words[end - len .. end]);
                checksum = lookUp(&map, following(words, end, len), checksum);
            }
            return checksum;
        }

        /// Looks up each word in one of some maps that are empty. Every other one has held `len` words.
        pub fn empty(heap: Heap, words: []const K, len: usize) anyerror!u64 {
            const gpa = heap.allocator();
            heap.endFile();
            var maps: [8]Map = @splat(.empty);
            defer for (&maps) |*map| map.deinit(gpa);
            for (0..maps.len / 2) |nth| {
                try count(&maps[2 * nth], gpa, words[0..len]);
                maps[2 * nth].clearRetainingCapacity();
            }
            var found: u64 = 0;
            for (words, 0..) |word, nth| {
                // Or the compiler would see that no lookup is needed.
                std.mem.doNotOptimizeAway(&maps);
                found += maps[nth % maps.len].get(word) orelse 0;
            }
            return found;
        }

        /// Fills one map with `len` words, and then clears it for each short scope.
        pub fn reused(heap: Heap, words: []const K, len: usize) anyerror!u64 {
            const gpa = heap.allocator();
            heap.endFile();
            var map: Map = .empty;
            defer map.deinit(gpa);
            try count(&map, gpa, words[0..len]);
            var checksum: u64 = 0;
            var end: usize = reused_len;
            while (end <= words.len) : (end += reused_len) {
                map.clearRetainingCapacity();
                try count(&map, gpa, words[end - reused_len .. end]);
                checksum = lookUp(&map, following(words, end, reused_len), checksum);
            }
            return checksum;
        }
    };
}
