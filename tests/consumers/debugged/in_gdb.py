"""Commands for test_debuggers.py, which gdb runs. Each prints lines of the form `@NAME TEXT`."""

import struct

import gdb

JUNK = [0, 3, 0xAAAAAAAA, 0xFFFFFFFF, 1 << 24]


def each_map() -> dict[str, gdb.Value]:
    maps = gdb.parse_and_eval("maps")
    return {field.name: maps[field.name] for field in maps.type.fields()}


def show(name: str) -> None:
    print(f"@{name}", gdb.execute(f"output maps.{name}", to_string=True))


def show_all() -> None:
    for name in each_map():
        show(name)


def memory_of(value: gdb.Value) -> tuple[int, int]:
    """The map itself. A C map is behind its pointer."""
    if value.type.code == gdb.TYPE_CODE_PTR:
        return int(value), 144
    return int(value.address), value.type.sizeof


def show_with(name: str, address: int, junk: bytes) -> None:
    inferior = gdb.selected_inferior()
    sound = bytes(inferior.read_memory(address, len(junk)))
    inferior.write_memory(address, junk)
    show(name)
    inferior.write_memory(address, sound)


def show_uninitialised() -> None:
    for name, value in each_map().items():
        address, size = memory_of(value)
        show_with(name, address, b"\xaa" * size)


def show_damaged() -> None:
    """With each kind of junk in each four bytes in turn."""
    for name, value in each_map().items():
        address, size = memory_of(value)
        for offset in range(0, size - 3, 4):
            for junk in JUNK:
                show_with(name, address + offset, struct.pack("<I", junk))
