cmake_minimum_required(VERSION 3.16)
project(consumer C)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(ziron GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${COMMIT}")
  FetchContent_MakeAvailable(ziron)
elseif(FOLDER)
  # FetchContent builds in the same place, so a test of both compiles the core once.
  add_subdirectory("${FOLDER}" _deps/ziron-build)
else()
  find_package(ziron 0.1 REQUIRED)
endif()

add_executable(shared count_identifiers.c)
target_link_libraries(shared PRIVATE ziron::ziron)

add_executable(static count_identifiers.c)
target_link_libraries(static PRIVATE ziron::static)
