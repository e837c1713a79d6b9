#!/usr/bin/env python3
"""run_wasi.py PROGRAM: runs a WASI program. PyPI's wasmtime, which has no command, must be on PYTHONPATH."""

import importlib
import sys


def main() -> None:
    wasmtime = importlib.import_module("wasmtime")
    config = wasmtime.Config()
    config.cranelift_opt_level = "none"
    engine = wasmtime.Engine(config)
    wasi = wasmtime.WasiConfig()
    wasi.argv = sys.argv[1:]
    wasi.inherit_stdout()
    wasi.inherit_stderr()
    store = wasmtime.Store(engine)
    store.set_wasi(wasi)
    linker = wasmtime.Linker(engine)
    linker.define_wasi()
    program = linker.instantiate(store, wasmtime.Module.from_file(engine, sys.argv[1]))
    try:
        program.exports(store)["_start"](store)
    except wasmtime.ExitTrap as exit_call:
        sys.exit(exit_call.code)


if __name__ == "__main__":
    main()
