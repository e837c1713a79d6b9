"""Reads a callgrind profile, and tells how many instructions ran in map code.

Map code is what a map's source file holds, inlined or not, and all that it calls: hashing,
equality, the allocator and ziron's core.
"""

import re
import subprocess
from collections import Counter
from pathlib import Path

CALLGRIND = [
    "valgrind",
    "--quiet",
    "--tool=callgrind",
    "--dump-instr=yes",
    "--dump-line=no",
    "--compress-pos=no",
    "--compress-strings=no",
]


def read_costs(profile: Path) -> tuple[Counter[int], Counter[tuple[int, int]]]:
    """The instructions run at each address, and those run under each call from one to another."""
    own: Counter[int] = Counter()
    calls: Counter[tuple[int, int]] = Counter()
    callee = None
    for line in profile.read_text().splitlines():
        if line.startswith("calls="):
            callee = int(line.split()[1], 16)
        elif line.startswith("0x"):
            address, cost = line.split()
            if callee is None:
                own[int(address, 16)] += int(cost)
            else:
                calls[int(address, 16), callee] += int(cost)
            callee = None
    return own, calls


def source_files(program: Path, addresses: list[int]) -> dict[int, list[str]]:
    """For each address, the places of the functions inlined there, the outermost last."""
    listing = subprocess.run(
        ["addr2line", "--addresses", "--inlines", "--exe", str(program)],
        input="\n".join(map(hex, addresses)),
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    places: dict[int, list[str]] = {}
    stack: list[str] = []
    for line in listing.splitlines():
        if line.startswith("0x"):
            stack = places[int(line, 16)] = []
        else:
            stack.append(line)
    return places


def count(program: Path, profile: Path, map_files: re.Pattern[str]) -> tuple[int, Counter[str]]:
    """All instructions, and those in map code by the place in the program that calls it."""
    own, calls = read_costs(profile)
    places = source_files(program, sorted({*own, *(end for call in calls for end in call)}))

    def is_map(place: str) -> bool:
        return map_files.search(place) is not None

    in_maps: Counter[str] = Counter()
    # Functions of the maps are not entered: the calls to them count all that they do.
    sites = [((address, None), cost) for address, cost in own.items()]
    for (address, callee), cost in [*sites, *calls.items()]:
        stack = places[address]
        depths = [depth for depth, place in enumerate(stack) if is_map(place)]
        if depths and not is_map(stack[-1]):
            in_maps[stack[depths[-1] + 1]] += cost
        elif not depths and callee is not None and is_map(places[callee][-1]):
            in_maps[stack[0]] += cost
    return own.total(), in_maps
