#!/usr/bin/env python3
"""Packs the release archive: the Zig package, and the core's objects under prebuilt/.

pack.py release FOLDER...                         print the name of the release that has these objects
pack.py archive OUTPUT RELEASE OBJECTS FOLDER...  write the archive, taking each folder from OBJECTS
"""

import gzip
import hashlib
import io
import os
import re
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = (ROOT / "build.zig.zon").read_text()
SIZE_LIMIT = 10_000_000


def package_files() -> dict[str, bytes]:
    """The files that build.zig.zon lists, as they are now."""
    listed = re.findall(r'"(.*)"', MANIFEST.partition(".paths")[2])
    paths = [path for name in listed if name != "prebuilt" for path in (ROOT / name, *(ROOT / name).rglob("*"))]
    files = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths if path.is_file()}
    return {name: files[name] for name in sorted(files) if "/." not in name and not name.endswith("~")}


def release(folders: list[str]) -> str:
    """Archives that differ have different names, and so their symbols differ."""
    return hashlib.sha256(repr((package_files(), sorted(folders))).encode()).hexdigest()[:16]


def check_for_builders_paths(name: str, contents: bytes) -> None:
    named = [Path(os.environ[variable]) for variable in ("CARGO_HOME", "ZIRON_TOOLS") if os.environ.get(variable)]
    for folder in (ROOT, Path.home() / ".cargo", Path.home() / ".rustup", *named):
        if os.fsencode(f"{folder.resolve()}/") in contents:
            sys.exit(f"{name} holds a path of this machine: {folder}")


def prebuilt_files(objects: Path, folders: list[str]) -> dict[str, bytes]:
    files = {"prebuilt/index.txt": "".join(f"{line}\n" for line in (release(folders), *sorted(folders))).encode()}
    for folder in folders:
        for path in (objects / folder).iterdir():
            name = f"prebuilt/{folder}/{path.name}"
            files[name] = path.read_bytes()
            check_for_builders_paths(name, files[name])
    return files


def write_archive(output: Path, files: dict[str, bytes], release_name: str) -> None:
    """No time, owner or mode is taken from the files, so equal files give equal bytes."""
    (version,) = re.findall(r'\.version = "(.*)"', MANIFEST)
    # Build tools would miss a release that was unpacked over another with the same times.
    time = 1_000_000_000 + int(release_name[:6], 16)
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, contents in sorted(files.items()):
            member = tarfile.TarInfo(f"ziron-{version}/{name}")
            member.size, member.mtime = len(contents), time
            archive.addfile(member, io.BytesIO(contents))
    packed = gzip.compress(tar.getvalue(), mtime=0)
    if len(packed) >= SIZE_LIMIT:
        sys.exit(f"the archive would have {len(packed):,} bytes, and has to stay under {SIZE_LIMIT:,}")
    output.write_bytes(packed)
    print(f"{output}: {len(packed):,} bytes")


def main() -> None:
    match sys.argv[1:]:
        case ["release", *folders]:
            print(release(folders))
        case ["archive", output, name, objects, *folders] if folders:
            if name != release(folders):
                sys.exit("the package changed while its objects were being compiled")
            write_archive(Path(output), package_files() | prebuilt_files(Path(objects), folders), name)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
