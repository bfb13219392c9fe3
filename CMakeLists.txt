# For FetchContent and add_subdirectory: has make build the libraries, and offers the same targets and
# variables as find_package(knotwork) does.
cmake_minimum_required(VERSION 3.16)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(knotwork VERSION ${version} LANGUAGES NONE)

set(KNOTWORK_RUST_TARGET "" CACHE STRING "The Rust target to build for, such as x86_64-pc-windows-gnu, if not this machine")
if(CMAKE_CROSSCOMPILING AND NOT KNOTWORK_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile knotwork, set KNOTWORK_RUST_TARGET")
endif()
find_program(KNOTWORK_MAKE NAMES gmake make)
if(NOT KNOTWORK_MAKE)
  message(FATAL_ERROR "knotwork is built with GNU make, which was not found")
endif()

file(STRINGS packaging/libraries.txt libraries REGEX "^[a-z]")
list(TRANSFORM libraries REPLACE " .*" "")
get_filename_component(stage "${PROJECT_BINARY_DIR}/make/${KNOTWORK_RUST_TARGET}/stage" ABSOLUTE)
include(packaging/knotwork-targets.cmake)
knotwork_import(PREFIX "${stage}" INCLUDE "${PROJECT_SOURCE_DIR}/include" FORTRAN "${PROJECT_SOURCE_DIR}/fortran"
  VERSION ${version} LIBRARIES ${libraries} GLOBAL)
foreach(variable IN LISTS knotwork_FORTRAN_VARIABLES)
  set(${variable} "${${variable}}" CACHE INTERNAL "")
endforeach()

add_custom_target(knotwork_libraries ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${KNOTWORK_MAKE}" --no-print-directory
    "CARGO_TARGET_DIR=${PROJECT_BINARY_DIR}/make" "TARGET=${KNOTWORK_RUST_TARGET}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS ${knotwork_LIBRARY_FILES}
  VERBATIM)
foreach(library IN LISTS libraries)
  add_dependencies(knotwork::${library} knotwork_libraries)
  add_dependencies(knotwork::${library}_static knotwork_libraries)
endforeach()
