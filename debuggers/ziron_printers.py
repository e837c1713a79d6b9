"""Shows ziron's maps as keys and values. See docs/debugging.md.

    (gdb) source ziron_printers.py
    (lldb) command script import ziron_printers.py

It is one file because the Rust crate embeds it. It only reads memory, so it works on a core file.
Its parts, in order: the core's tables, each language's maps, and each debugger's interface.
"""

from __future__ import annotations

import itertools
import re
import struct
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

if "gdb" in sys.modules:
    import gdb
else:
    import lldb

# The core's tables, on a 64-bit little-endian target.

WORD = 8
# src/engine/flat/tags.rs
WINDOW = 16
# src/engine/sizes.rs
LARGEST_INLINE_ENTRY = 128
# src/engine/directory: `RawMap` up to its first handle, and `Handle`.
DIRECTORY = "<Q24xQI4x"
HANDLE = "<QQIIII"
LARGEST_READ = 1 << 20


class DamagedMap(Exception):
    """The memory is not that of a map."""


def require(is_sound: object) -> None:
    if not is_sound:
        raise DamagedMap


class TargetMemory(NamedTuple):
    # Raises DamagedMap if the memory is not there.
    read_piece: Callable[[int, int], bytes]

    def read(self, address: int, size: int) -> bytes:
        """In pieces, so that an absurd size fails where the mapping ends, and is never allocated."""
        end = address + size
        require(0 < address <= end < 1 << 64)
        return b"".join(self.read_piece(at, min(LARGEST_READ, end - at)) for at in range(address, end, LARGEST_READ))

    def unpack(self, layout: str, address: int) -> tuple[int, ...]:
        return struct.unpack(layout, self.read(address, struct.calcsize(layout)))

    def word(self, address: int) -> int:
        return self.unpack("<Q", address)[0]

    def check_array(self, address: int, size: int) -> None:
        if size:
            self.read(address, 1)
            self.read(address + size - 1, 1)


class MapEntries(NamedTuple):
    size: int
    # Of each key and its value. All has been checked, and they are worked out only as they are shown.
    addresses: Iterator[tuple[int, int]]


class SlotLayout(NamedTuple):
    size: int
    key_offset: int
    value_offset: int

    def entries(self, size: int, slots: Iterator[int]) -> MapEntries:
        return MapEntries(size, ((slot + self.key_offset, slot + self.value_offset) for slot in slots))


def occupied_slots(memory: TargetMemory, tags: int, last_home: int, slots: int, size: int, pitch: int) -> Iterator[int]:
    """The numbers of the occupied slots of a flat table, which should have `size` entries."""
    homes = last_home + 1
    require(homes & last_home == 0)
    capacity = memory.word(tags + homes + WINDOW)
    slot_count = capacity if homes == 1 else homes + WINDOW
    require(size <= capacity <= slot_count <= homes + WINDOW)
    if capacity:
        require(slots + slot_count * pitch <= tags)
        memory.check_array(slots, slot_count * pitch)
    tag_bytes = memory.read(tags, slot_count)
    require(slot_count - tag_bytes.count(0) == size)
    return (slot for slot, tag in enumerate(tag_bytes) if tag)


def flat_entries(memory: TargetMemory, address: int, layout: SlotLayout) -> MapEntries:
    """Of a `flat::Table`."""
    tags, last_home, slots, size = memory.unpack("<4Q", address)
    occupied = occupied_slots(memory, tags, last_home, slots, size, layout.size)
    return layout.entries(size, (slots + slot * layout.size for slot in occupied))


def incremental_entries(memory: TargetMemory, address: int, layout: SlotLayout) -> MapEntries:
    """Of a `directory::RawMap`."""
    size, places, depth = memory.unpack(DIRECTORY, address)
    require(depth <= 32 and bool(places) == bool(depth))
    handle_size = struct.calcsize(HANDLE)
    handles = memory.read(places or address + struct.calcsize(DIRECTORY), handle_size << depth)
    is_boxed = layout.size > LARGEST_INLINE_ENTRY
    pitch = WORD if is_boxed else layout.size

    tables = []
    place = total = 0
    while place < 1 << depth:
        tags, last_home, span, table_size, capacity, run_mask = struct.unpack_from(HANDLE, handles, place * handle_size)
        if capacity:
            tables.append((tags - span, occupied_slots(memory, tags, last_home, tags - span, table_size, pitch)))
            total += table_size
        place += run_mask + 1
    require(total == size)
    slots = (first + slot * pitch for first, occupied in tables for slot in occupied)
    return layout.entries(size, map(memory.word, slots) if is_boxed else slots)


def array_entries(
    memory: TargetMemory, size: int, keys: int, key_size: int, values: int, value_size: int
) -> MapEntries:
    """Of an ordered map."""
    memory.check_array(keys, size * key_size)
    memory.check_array(values, size * value_size)
    return MapEntries(size, ((keys + at * key_size, values + at * value_size) for at in range(size)))


# The maps of each language.


class DebugType:
    """What the maps need to know of one of the debugger's types, `native`."""

    native: Any
    name: str
    size: int

    def fields(self) -> dict[str, tuple[int, DebugType]]:
        """Their offsets and types."""
        raise NotImplementedError

    def target(self) -> DebugType | None:
        """What it points to."""
        raise NotImplementedError


class MapItem(NamedTuple):
    """The type of keys or of values. If they are strings, also the offsets of their pointer and length."""

    type: DebugType
    string: tuple[int, int] | None = None

    def text_at(self, memory: TargetMemory, address: int) -> tuple[int, int] | None:
        if self.string is None:
            return None
        start, length = (memory.word(address + offset) for offset in self.string)
        return (start, length) if start and length < 1 << 31 else None


class ShownMap(NamedTuple):
    family: str
    # None for a type of no size.
    key: MapItem | None
    value: MapItem | None
    read: Callable[[], MapEntries]

    def open(self) -> tuple[str, MapEntries]:
        """A summary, and the entries."""
        kind = f"{self.family} {'map' if self.value else 'set'}"
        try:
            size, addresses = self.read()
        except DamagedMap:
            return f"<{kind}: not initialised, or damaged>", MapEntries(0, iter(()))
        summary = f"{kind} of {size} {'entry' if size == 1 else 'entries'}"
        return summary, MapEntries(size, addresses) if self.key or self.value else MapEntries(0, iter(()))


def item_in(fields: dict[str, tuple[int, DebugType]], name: str) -> tuple[int, MapItem | None]:
    """A field that has no size may be missing from the debug information."""
    if name not in fields or fields[name][1].size == 0:
        return 0, None
    offset, item_type = fields[name]
    if not re.fullmatch(r"\[(:0)?\](const )?u8", item_type.name):
        return offset, MapItem(item_type)
    slice_fields = item_type.fields()
    return offset, MapItem(item_type, (slice_fields["ptr"][0], slice_fields["len"][0]))


def size_of_item(item: MapItem | None) -> int:
    return item.type.size if item else 0


ZIG_MAP_NAMES = r"^(flat|ordered|incremental)\.(unmanaged|managed|map)\.[A-Za-z]+\(.+\)$"


def zig_map(
    memory: TargetMemory, find_type: Callable[[str], DebugType | None], map_type: DebugType, address: int
) -> ShownMap | None:
    if not re.match(ZIG_MAP_NAMES, map_type.name):
        return None
    fields = map_type.fields()
    if "unmanaged" in fields:
        offset, unmanaged = fields["unmanaged"]
        return zig_map(memory, find_type, unmanaged, address + offset)
    # See zig/debug_info.zig.
    entry = find_type(f"debug_info.EntryOf({map_type.name})")
    if entry is None:
        return None
    key_offset, key = item_in(entry.fields(), "key")
    value_offset, value = item_in(entry.fields(), "value")
    key_size, value_size = size_of_item(key), size_of_item(value)

    def read_ordered() -> MapEntries:
        offset, entries = fields["entries"]
        parts = {name: memory.word(address + offset + at) for name, (at, _) in entries.fields().items()}
        require(parts["len"] <= parts["capacity"] < 1 << 32)
        # A MultiArrayList orders its arrays as a struct does its fields.
        keys, values = (parts["bytes"] + parts["capacity"] * at for at in (key_offset, value_offset))
        return array_entries(memory, parts["len"], keys, key_size, values, value_size)

    def read_flat() -> MapEntries:
        (size,) = memory.unpack("<I", address + fields["size"][0])
        slots, sides, occupied = zig_flat_table(memory, memory.word(address + fields["table"][0]), size, key_size)
        # zig/flat/slots.zig: a value lies beside its key, unless that would need padding.
        if entry.size == key_size + value_size:
            layout = SlotLayout(entry.size, key_offset, value_offset)
            return layout.entries(size, (slots + slot * entry.size for slot in occupied))
        return MapEntries(size, ((slots + slot * key_size, sides + slot * value_size) for slot in occupied))

    def read_incremental() -> MapEntries:
        layout = SlotLayout(max(entry.size, 1), key_offset, value_offset)
        return incremental_entries(memory, address + fields["directory"][0], layout)

    if "entries" in fields:
        return ShownMap("ordered", key, value, read_ordered)
    if "table" in fields:
        return ShownMap("flat", key, value, read_flat)
    return ShownMap("incremental", key, value, read_incremental)


def zig_flat_table(memory: TargetMemory, header: int, size: int, key_size: int) -> tuple[int, int, Iterator[int]]:
    """The addresses of the slots and of their side parts, and the numbers of the occupied slots."""
    if header == 0:
        require(size == 0)
        return 0, 0, iter(())
    slots, sides, stamp = memory.unpack("<3Q", header)
    if stamp >> 63:
        # zig/flat/small.zig
        occupied = [slot for slot in range(32) if stamp >> slot & 1]
        require(len(occupied) == size and header < slots <= sides)
        memory.check_array(slots, sides - slots)
        return slots, sides, iter(occupied)
    tags, last_home = memory.unpack("<2Q", header + 3 * WORD)
    return slots, sides, occupied_slots(memory, tags, last_home, slots, size, key_size)


# Each Rust type on a flat table, and the fields of a slot's tuple that hold its key and value.
RUST_FLAT_TYPES = {
    "HashMap": ("__0", "__1"),
    "HashSet": ("__0", ""),
    "ExHashMap": ("__0", "__1"),
    "HashedTable": ("__1", ""),
    "HashTable": ("whole", ""),
    "RawTable": ("whole", ""),
}
RUST_ORDERED_TYPES = ("IndexMap", "IndexSet", "ArrayHashMap")


def rust_name(rust_type: DebugType) -> str:
    path = rust_type.name.partition("<")[0]
    return path.rpartition("::")[2] if path.startswith("ziron::collections::") else ""


def rust_part(outer: DebugType, address: int, name: str) -> tuple[DebugType, int]:
    """Goes down through the wrappers to the struct of this name."""
    while rust_name(outer) != name:
        fields = outer.fields()
        inner = [field for field in ("map", "store", "table", "raw", "block", "columns") if field in fields]
        offset, outer = fields[inner[0]]
        address += offset
    return outer, address


def rust_argument(generic: DebugType, number: int) -> DebugType:
    return GdbType(generic.native.template_argument(number))


def rust_map(memory: TargetMemory, map_type: DebugType, address: int) -> ShownMap | None:
    name = rust_name(map_type)
    if name in RUST_ORDERED_TYPES:
        return rust_ordered_map(memory, *rust_part(map_type, address, "Columns"))
    if name in RUST_FLAT_TYPES:
        block, address = rust_part(map_type, address, "Block")
        family, read, (key_field, value_field) = "flat", flat_entries, RUST_FLAT_TYPES[name]
        slot, core = rust_argument(block, 0), address + block.fields()["table"][0]
    elif name == "IncrementalMap":
        store, address = rust_part(map_type, address, "Store")
        family, read, key_field, value_field = "incremental", incremental_entries, "__0", "__1"
        slot, core = rust_argument(store.fields()["pairs"][1], 0), address + store.fields()["raw"][0]
    else:
        return None
    fields = {"whole": (0, slot)} if key_field == "whole" else slot.fields()
    (key_offset, key), (value_offset, value) = item_in(fields, key_field), item_in(fields, value_field)
    return ShownMap(family, key, value, lambda: read(memory, core, SlotLayout(slot.size, key_offset, value_offset)))


def rust_ordered_map(memory: TargetMemory, columns: DebugType, address: int) -> ShownMap:
    key_type, value_type = rust_argument(columns, 0), rust_argument(columns, 1)

    def read() -> MapEntries:
        fields = columns.fields()
        keys = memory.word(address + fields["keys"][0])
        size, capacity = (memory.unpack("<I", address + fields[name][0])[0] for name in ("len", "capacity"))
        require(keys and size <= capacity)
        keys_end = keys + capacity * key_type.size
        values = keys_end + -keys_end % max(value_type.native.alignof, 1)
        return array_entries(memory, size, keys, key_type.size, values, value_type.size)

    key, value = (MapItem(item) if item.size else None for item in (key_type, value_type))
    return ShownMap("ordered", key, value, read)


def c_map(memory: TargetMemory, iterator: DebugType, handle: int) -> ShownMap | None:
    """A typed map's handle is opaque, but its iterator names its types. See src/dynamic/map.rs."""
    fields = iterator.fields()
    untyped = fields["map_"][1].target() if "map_" in fields else None
    family = re.fullmatch(r"ziron_(flat|ordered|incremental)", untyped.name if untyped else "")
    if family is None:
        return None
    has_strings = "key_size" in fields
    key = MapItem(fields["key"][1], (0, WORD) if has_strings else None)
    value_type = fields["value"][1].target() if "value" in fields else None
    value = MapItem(value_type) if value_type else None

    def read() -> MapEntries:
        key_size, value_size, slot_size, value_offset = memory.unpack("<4Q", handle + WORD)
        require((key_size, value_size) == (2 * WORD if has_strings else key.type.size, size_of_item(value)))
        require(max(key_size, value_offset + value_size) <= slot_size <= 2 * (key_size + value_size))
        store = handle + 8 * WORD
        if family[1] == "ordered":
            keys, values, size = memory.unpack("<3Q", store)
            return array_entries(memory, size, keys, key_size, values, value_size)
        read_store = flat_entries if family[1] == "flat" else incremental_entries
        return read_store(memory, store, SlotLayout(slot_size, 0, value_offset))

    return ShownMap(family[1], key, value, read)


# gdb


class GdbType(DebugType):
    def __init__(self, native: gdb.Type) -> None:
        self.native, self.resolved = native, native.strip_typedefs()
        self.name, self.size = self.resolved.name or "", self.resolved.sizeof

    def fields(self) -> dict[str, tuple[int, DebugType]]:
        if self.resolved.code not in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            return {}
        placed = (field for field in self.resolved.fields() if getattr(field, "bitpos", None) is not None)
        return {field.name: (field.bitpos // 8, GdbType(field.type)) for field in placed}

    def target(self) -> DebugType | None:
        return GdbType(self.resolved.target()) if self.resolved.code == gdb.TYPE_CODE_PTR else None


def find_gdb_struct(name: str) -> DebugType | None:
    symbol = gdb.lookup_symbol(name, domain=gdb.SYMBOL_STRUCT_DOMAIN)[0]
    return GdbType(symbol.type) if symbol else None


def read_with_gdb(address: int, size: int) -> bytes:
    try:
        return bytes(gdb.selected_inferior().read_memory(address, size))
    except gdb.MemoryError as error:
        raise DamagedMap from error


class GdbMapPrinter:
    def __init__(self, memory: TargetMemory, shown: ShownMap) -> None:
        self._memory, self._shown = memory, shown

    def to_string(self) -> str:
        return self._shown.open()[0]

    def display_hint(self) -> str:
        return "map" if self._shown.key and self._shown.value else "array"

    def children(self) -> Iterator[tuple[str, gdb.Value]]:
        for number, (key, value) in enumerate(self._shown.open()[1].addresses):
            if self._shown.key:
                yield f"key {number}", self._value_at(self._shown.key, key)
            if self._shown.value:
                yield f"value {number}", self._value_at(self._shown.value, value)

    def _value_at(self, item: MapItem, address: int) -> gdb.Value:
        text = item.text_at(self._memory, address)
        if text is None:
            return gdb.Value(address).cast(item.type.native.pointer()).dereference()
        characters = gdb.selected_inferior().architecture().integer_type(8, False)
        return gdb.Value(text[0]).cast(characters.pointer()).lazy_string(length=text[1], encoding="utf-8")


def map_in_gdb(memory: TargetMemory, value: gdb.Value) -> ShownMap | None:
    value_type = GdbType(value.type)
    target = value_type.target()
    if value_type.resolved.code == gdb.TYPE_CODE_STRUCT and value.address and value.address.type.sizeof == WORD:
        address = int(value.address)
        return rust_map(memory, value_type, address) or zig_map(memory, find_gdb_struct, value_type, address)
    if target and target.name and target.size == 0 and value_type.size == WORD and value:
        iterator = find_gdb_struct(f"{target.name}_iterator")
        return c_map(memory, iterator, int(value)) if iterator else None
    return None


def find_gdb_printer(value: gdb.Value) -> GdbMapPrinter | None:
    """gdb asks about every value. One that is optimised out, or of another release, is left to gdb."""
    memory = TargetMemory(read_with_gdb)
    try:
        shown = map_in_gdb(memory, value)
    except (RuntimeError, LookupError):
        return None
    return GdbMapPrinter(memory, shown) if shown else None


if "gdb" in sys.modules:
    (gdb.current_objfile() or gdb).pretty_printers.insert(0, find_gdb_printer)


# lldb

LONGEST_LLDB_TEXT = 1024


class LldbType(DebugType):
    def __init__(self, native: lldb.SBType) -> None:
        self.native, self.resolved = native, native.GetCanonicalType()
        self.name, self.size = native.GetName() or "", native.GetByteSize()

    def fields(self) -> dict[str, tuple[int, DebugType]]:
        return {field.name: (field.byte_offset, LldbType(field.type)) for field in self.resolved.fields}

    def target(self) -> DebugType | None:
        return LldbType(self.resolved.GetPointeeType()) if self.resolved.IsPointerType() else None


def one_line(value: lldb.SBValue) -> str:
    members = (f"{member.name} = {one_line(member)}" for member in itertools.islice(value, 16))
    return str(value.GetSummary() or value.GetValue() or f"({', '.join(members)})")


class LldbMapChildren:
    """A child for each entry, named after its key. What is not a map after all keeps its own children."""

    def __init__(self, value: lldb.SBValue, _session: object) -> None:
        self.value = value
        self.memory = TargetMemory(self.read)
        self.update()

    def read(self, address: int, size: int) -> bytes:
        error = lldb.SBError()
        piece = self.value.GetProcess().ReadMemory(address, size, error)
        require(error.Success() and len(piece) == size)
        return bytes(piece)

    def find_type(self, name: str) -> DebugType | None:
        found = self.value.GetTarget().FindFirstType(name)
        return LldbType(found) if found.IsValid() else None

    def update(self) -> None:
        address = self.value.GetLoadAddress()
        is_readable = address != (1 << 64) - 1 and self.value.GetTarget().GetAddressByteSize() == WORD
        self.shown = (
            zig_map(self.memory, self.find_type, LldbType(self.value.GetType()), address) if is_readable else None
        )
        self.summary, self.entries = self.shown.open() if self.shown else ("", MapEntries(0, iter(())))
        self.addresses: list[tuple[int, int]] = []

    def num_children(self) -> int:
        return self.entries.size if self.shown else int(self.value.GetNumChildren())

    def get_child_index(self, name: str) -> int:
        return -1 if self.shown else int(self.value.GetIndexOfChildWithName(name))

    def get_child_at_index(self, index: int) -> lldb.SBValue | None:
        if self.shown is None:
            return self.value.GetChildAtIndex(index)
        if not 0 <= index < self.entries.size:
            return None
        self.addresses += itertools.islice(self.entries.addresses, max(0, index + 1 - len(self.addresses)))
        key, value = self.addresses[index]
        if self.shown.key and self.shown.value:
            name = one_line(self.value_at("key", self.shown.key, key))
            return self.value_at(f"[{name}]", self.shown.value, value)
        item = self.shown.key or self.shown.value
        return item and self.value_at(f"[{index}]", item, key if self.shown.key else value)

    def value_at(self, name: str, item: MapItem, address: int) -> lldb.SBValue:
        text = item.text_at(self.memory, address)
        if text is None:
            return self.value.CreateValueFromAddress(name, address, item.type.native)
        character = self.value.GetTarget().GetBasicType(lldb.eBasicTypeChar)
        if text[1] == 0:
            return self.value.CreateValueFromData(name, lldb.SBData.CreateDataFromInt(0), character.GetArrayType(1))
        return self.value.CreateValueFromAddress(name, text[0], character.GetArrayType(min(text[1], LONGEST_LLDB_TEXT)))


def lldb_summary(value: lldb.SBValue, session: object) -> str:
    return LldbMapChildren(value.GetNonSyntheticValue(), session).summary


def __lldb_init_module(debugger: lldb.SBDebugger, _session: object) -> None:
    maps = f"--category ziron --skip-pointers --regex '{ZIG_MAP_NAMES}'"
    debugger.HandleCommand(f"type synthetic add --python-class {__name__}.LldbMapChildren {maps}")
    debugger.HandleCommand(f"type summary add --expand --python-function {__name__}.lldb_summary {maps}")
    debugger.HandleCommand("type category enable ziron")
