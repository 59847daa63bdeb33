# The interface of the back end. A program links one library that implements it.
add_library(advecta_cuda_interface INTERFACE)
target_include_directories(advecta_cuda_interface INTERFACE .)
target_link_libraries(advecta_cuda_interface INTERFACE advecta_kernel)

file(GLOB sources CONFIGURE_DEPENDS *.cu)
set(ADVECTA_CUDA_SOURCES ${sources} CACHE INTERNAL "")

if(NOT ADVECTA_HAS_CUDA)
  add_library(advecta_cuda OBJECT absent.cpp)
  target_link_libraries(advecta_cuda PUBLIC advecta_cuda_interface)
  return()
endif()

# CMake knows the flag for C++20 only from 3.25.2 on. An exact division in float32 is a call, at which
# all loads would wait. Formulas run in float64, which the last flag leaves alone.
set(ADVECTA_NVCC_FLAGS -std=c++20 --expt-relaxed-constexpr --use_fast_math CACHE INTERNAL "")

add_library(advecta_cuda OBJECT ${ADVECTA_CUDA_SOURCES})
target_link_libraries(advecta_cuda PUBLIC advecta_cuda_interface)
target_compile_options(advecta_cuda PRIVATE ${ADVECTA_NVCC_FLAGS})

if(NOT CMAKE_CUDA_ARCHITECTURES)
  # One PTX serves all, which compiles the source once. Newer GPUs compile it when they load it.
  set(oldest 75)
  set(machine_code sm_75,sm_80,sm_90)
  if(CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 13)
    set(oldest 70)
    string(PREPEND machine_code sm_70,)
  endif()
  if(CMAKE_CUDA_COMPILER_VERSION VERSION_GREATER_EQUAL 12.8)
    string(APPEND machine_code ,sm_100,sm_120)
  endif()
  target_compile_options(advecta_cuda PRIVATE -arch=compute_${oldest}
    -code=${machine_code},compute_${oldest} -Wno-deprecated-gpu-targets)
endif()
