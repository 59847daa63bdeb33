# Sets ADVECTA_HAS_CUDA. A toolkit that cannot be used leaves a build for the CPU, and a warning.
set(ADVECTA_HAS_CUDA OFF)

# What the user names comes first, then the PATH, and the usual places last.
function(advecta_find_nvcc)
  if(CMAKE_CUDA_COMPILER)
    set(nvcc ${CMAKE_CUDA_COMPILER})
  elseif(NOT "$ENV{CUDACXX}" STREQUAL "")
    separate_arguments(nvcc NATIVE_COMMAND "$ENV{CUDACXX}")
  else()
    find_program(nvcc nvcc PATHS ENV CUDA_HOME /usr/local/cuda PATH_SUFFIXES bin NO_CACHE)
  endif()
  set(advecta_nvcc ${nvcc} PARENT_SCOPE)
endfunction()

# CMake's own test of the compiler would stop the configuration.
function(advecta_try_nvcc)
  set(folder ${PROJECT_BINARY_DIR}/CMakeFiles)
  file(WRITE ${folder}/try_nvcc.cu "#include <span>\n__global__ void kernel() {}\n")
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CUDA_FLAGS} $ENV{CUDAFLAGS}")
  if(NOT "$ENV{CUDAHOSTCXX}" STREQUAL "")
    list(APPEND flags -ccbin $ENV{CUDAHOSTCXX})
  elseif(CMAKE_CUDA_HOST_COMPILER)
    list(APPEND flags -ccbin ${CMAKE_CUDA_HOST_COMPILER})
  endif()
  execute_process(COMMAND ${advecta_nvcc} ${flags} -std=c++20 -c try_nvcc.cu
    WORKING_DIRECTORY ${folder} RESULT_VARIABLE result OUTPUT_QUIET ERROR_VARIABLE complaint)
  if(result EQUAL 0)
    set(ADVECTA_HAS_CUDA ON PARENT_SCOPE)
  else()
    message(WARNING "advecta is built for the CPU only, because ${advecta_nvcc} cannot compile "
      "C++20 here (${result}). It needs toolkit 12 or later, and a host compiler that the toolkit "
      "accepts; CUDAHOSTCXX names another.\n${complaint}")
  endif()
endfunction()

if(ADVECTA_CUDA)
  advecta_find_nvcc()
  if(advecta_nvcc)
    advecta_try_nvcc()
  endif()
endif()
if(ADVECTA_HAS_CUDA)
  # CMake reads CUDACXX itself.
  if(NOT CMAKE_CUDA_COMPILER AND "$ENV{CUDACXX}" STREQUAL "")
    set(CMAKE_CUDA_COMPILER ${advecta_nvcc} CACHE FILEPATH "")
  endif()
  set(CMAKE_CUDA_ARCHITECTURES OFF CACHE STRING "OFF builds for all GPUs that the toolkit and advecta support")
  enable_language(CUDA)
endif()
message(STATUS "CUDA back end (needs toolkit 12 or later): ${ADVECTA_HAS_CUDA}")
