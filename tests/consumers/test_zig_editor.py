"""What a Zig programmer sees while writing: each name's documentation, and the error for a bad context."""

import re
import unittest

from support import CHECKOUT, attempt, new_folder
from zig_project import DEFAULT, find_zig

PUBLIC_FILES = [
    *("root", "fast", "hash_map", "array_hash_map", "incremental_map", "json", "heap"),
    *("fast/hash_map", "fast/array_hash_map"),
    *("flat/managed", "flat/unmanaged", "ordered/managed", "ordered/unmanaged", "incremental/map"),
]

HASH = "pub fn hash(_: @This(), key: u64) Hash { return @truncate(key); }"
EQL = "pub fn eql(_: @This(), a: u64, b: u64, INDEX) bool { return a == b; }"
BAD_CONTEXTS = {
    "no hash": EQL,
    "no eql": HASH,
    "a hash of the wrong type": HASH.replace("Hash { return @truncate(key)", "f32 { return @floatFromInt(key)") + EQL,
    "a hash with no self": HASH.replace("_: @This(), ", "") + EQL,
    "an eql of the wrong type": HASH + EQL.replace("bool { return a == b", "u64 { return a ^ b"),
}
# The type of its hashes, the last parameter of its `eql`, and its call that removes.
MAPS = {
    "ziron.HashMapUnmanaged(u64, u8, Context, 80)": ("u64", "", "remove"),
    "ziron.array_hash_map.Custom(u64, u8, Context, true)": ("u32", "_: usize", "swapRemove"),
    "ziron.incremental_map.Custom(u64, u8, Context)": ("u64", "", "remove"),
}


def errors(map_type: str, context: str) -> list[str]:
    hash_type, index, remove = MAPS[map_type]
    source = new_folder() / "main.zig"
    source.write_text(f"""
        const ziron = @import("ziron");
        const Hash = {hash_type};
        const Context = struct {{ {context.replace("INDEX", index)} }};
        export fn use(gpa: *const @import("std").mem.Allocator) bool {{
            var map: {map_type} = .empty;
            map.put(gpa.*, 1, 2) catch return false;
            return map.get(1) != null and map.{remove}(1);
        }}
    """)
    modules = ["--dep", "ziron", f"-Mroot={source}", f"-Mziron={CHECKOUT / 'zig/root.zig'}"]
    result = attempt(find_zig(DEFAULT), "build-obj", "-fno-emit-bin", *modules)
    return re.findall(r"^.*error: .*", result.stderr, re.MULTILINE)


class Editor(unittest.TestCase):
    def test_every_public_name_has_documentation_of_its_own(self) -> None:
        """ZLS shows no other: an alias does not get that of what it stands for."""
        for name in PUBLIC_FILES:
            text = (CHECKOUT / f"zig/{name}.zig").read_text()
            self.assertEqual(re.findall(r"^(?! *///).*\n *(pub .*)", text, re.MULTILINE), [], name)

    def test_a_bad_context_gives_one_error(self) -> None:
        for map_type in MAPS:
            self.assertEqual(errors(map_type, HASH + EQL), [])
            for fault, context in BAD_CONTEXTS.items():
                with self.subTest(map=map_type, fault=fault):
                    found = errors(map_type, context)
                    self.assertEqual(len(found), 1, "\n".join(found))
