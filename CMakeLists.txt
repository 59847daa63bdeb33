cmake_minimum_required(VERSION 3.22)
# VTK's package needs the C language.
project(advecta VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Lattice Boltzmann advection-diffusion and flow, tuned for accuracy")

option(ADVECTA_CUDA "Build the CUDA back end if the toolkit is found" ON)
option(ADVECTA_MPI "Run on several ranks if MPI is found" ON)
option(ADVECTA_PROGRAM "Build the program besides the library" ${PROJECT_IS_TOP_LEVEL})
option(ADVECTA_BINDINGS "Build the Python package, which needs the program and nanobind" OFF)
option(ADVECTA_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ADVECTA_UNITY "Compile each folder as one unit, for a faster clean build" ON)
option(ADVECTA_WERROR "Treat warnings as errors" OFF)
set(ADVECTA_SANITIZE "" CACHE STRING "What to pass to -fsanitize, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# All goes into one shared library, which shows only the public interface.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(ADVECTA_SANITIZE)
  add_compile_options(-fsanitize=${ADVECTA_SANITIZE} -fno-sanitize-recover=all -fno-sanitize-address-use-after-scope)
  add_link_options(-fsanitize=${ADVECTA_SANITIZE})
  # nvcc's code takes plain pointers, and the host must agree with it.
  if(NOT ADVECTA_CUDA)
    add_compile_definitions(ADVECTA_CHECKS_BOUNDS)
  endif()
  # For the kernels and Eigen. A check on every pointer in their templates takes minutes to compile,
  # and AddressSanitizer sees the same faults.
  set(ADVECTA_TEMPLATE_FLAGS -O1 -DNDEBUG -fno-sanitize=null,alignment,pointer-overflow,object-size)
endif()

include(cuda/toolkit.cmake)

# The lattices and the cell update, with the warnings for all that includes them.
add_library(advecta_kernel INTERFACE)
target_include_directories(advecta_kernel INTERFACE include)
target_compile_options(advecta_kernel INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wno-missing-field-initializers>"
  # GCC 12 warns falsely of overlaps inside std::string.
  "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict>"
  # GCC 14 warns falsely of an empty std::optional that is moved.
  "$<$<AND:$<COMPILE_LANG_AND_ID:CXX,GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,13>>:-Wno-maybe-uninitialized>"
  "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${ADVECTA_WERROR}>>:-Werror>"
  "$<$<AND:$<COMPILE_LANGUAGE:CUDA>,$<BOOL:${ADVECTA_WERROR}>>:--Werror=all-warnings>")

add_subdirectory(cuda)
add_subdirectory(host)
include(host/install.cmake)

if(ADVECTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
