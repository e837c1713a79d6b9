# Compiles the core to OBJECT, for CMakeLists.txt. It is given CARGO, RUST_TARGET and PROCESSOR too.

# Cargo does not know of the object, and would not make it again if it found the rest up to date.
set(scratch "${OBJECT}.cargo")
file(REMOVE_RECURSE "${scratch}")

if(RUST_TARGET)
  set(target --target "${RUST_TARGET}")
endif()
# Intel's Skylake family does not cache a decoded jump that crosses a 32-byte boundary.
if(PROCESSOR MATCHES "^(x86_64|amd64|AMD64|i.86)$")
  set(tuning -Cllvm-args=-x86-branches-within-32B-boundaries)
endif()

# rustc would split a path after `--emit=obj=` at any comma, so it picks the name itself.
execute_process(
  COMMAND "${CARGO}" rustc --quiet --locked --lib --profile standalone --crate-type staticlib
    --no-default-features --features capi,libc --target-dir "${scratch}" ${target}
    -- --cfg ziron_standalone --cap-lints allow ${tuning} --emit=obj
  RESULT_VARIABLE failure)
if(failure)
  message(FATAL_ERROR "cargo could not compile ziron's core")
endif()

file(GLOB_RECURSE compiled "${scratch}/ziron*.o")
file(RENAME "${compiled}" "${OBJECT}")
file(REMOVE_RECURSE "${scratch}")
