# For FetchContent and add_subdirectory. It defines ziron::ziron (shared) and ziron::static, as
# find_package does, and compiles the core with cargo. mk/library.mk makes the same two libraries.

cmake_minimum_required(VERSION 3.16)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(ziron VERSION ${version} LANGUAGES C)

set(ZIRON_RUST_TARGET "" CACHE STRING "The Rust target to compile ziron for, if not the host")
if(CMAKE_CROSSCOMPILING AND NOT ZIRON_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile ziron, set ZIRON_RUST_TARGET to the name of Rust's target")
endif()
find_program(ZIRON_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT ZIRON_CARGO)
  message(FATAL_ERROR "ziron needs Rust 1.88 or later: put cargo on PATH, or set ZIRON_CARGO")
endif()
find_package(Threads REQUIRED)

set(object "${PROJECT_BINARY_DIR}/core${CMAKE_C_OUTPUT_EXTENSION}")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs)
add_custom_command(OUTPUT "${object}"
  COMMAND "${CMAKE_COMMAND}" "-DCARGO=${ZIRON_CARGO}" "-DRUST_TARGET=${ZIRON_RUST_TARGET}"
    "-DPROCESSOR=${CMAKE_SYSTEM_PROCESSOR}" "-DOBJECT=${object}" -P packaging/c/make-object.cmake
  DEPENDS Cargo.toml Cargo.lock packaging/c/make-object.cmake ${sources}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Compiling ziron's core with cargo"
  VERBATIM)
# Both libraries wait for this, or each would run the command, perhaps at once.
add_custom_target(ziron_core DEPENDS "${object}")

add_library(ziron_shared SHARED EXCLUDE_FROM_ALL "${object}")
add_library(ziron_static STATIC EXCLUDE_FROM_ALL "${object}")
add_library(ziron::ziron ALIAS ziron_shared)
add_library(ziron::static ALIAS ziron_static)

foreach(library ziron_shared ziron_static)
  add_dependencies(${library} ziron_core)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME ziron LINKER_LANGUAGE C)
  target_include_directories(${library} SYSTEM INTERFACE "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(${library} PRIVATE Threads::Threads)
endforeach()
set_target_properties(ziron_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

if(APPLE)
  target_link_options(ziron_static INTERFACE LINKER:-dead_strip)
elseif(UNIX)
  # The core is one object, so only this keeps a program from getting all of it.
  target_link_options(ziron_static INTERFACE LINKER:--gc-sections)
  # nodelete: the heap, with the blocks that are still live in it, outlasts a dlclose.
  target_link_options(ziron_shared PRIVATE LINKER:--gc-sections,-z,defs,-z,nodelete,-z,relro,-z,now)
endif()
