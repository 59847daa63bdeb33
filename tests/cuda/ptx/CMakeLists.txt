# nvcc's own objects, linked to the stand-in runtime and the interpreter in place of NVIDIA's library.
list(TRANSFORM stand_in_sources PREPEND ../../)
add_library(advecta_ptx OBJECT ${stand_in_sources} function.cpp instructions.cpp launch.cpp module.cpp warp.cpp)
set_target_properties(advecta_ptx PROPERTIES UNITY_BUILD ${ADVECTA_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(advecta_ptx PUBLIC ../..)
target_include_directories(advecta_ptx SYSTEM PUBLIC ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
target_compile_definitions(advecta_ptx PRIVATE ADVECTA_PTX_FOLDER="${ptx_folder}")
target_compile_options(advecta_ptx PRIVATE -ffp-contract=off $<$<CONFIG:Release>:-O2>)
target_link_libraries(advecta_ptx PUBLIC advecta_cuda_interface)

# The compiler leaves the PTX that it puts into those objects.
file(MAKE_DIRECTORY ${ptx_folder})
target_compile_options(advecta_cuda PRIVATE --keep --keep-dir ${ptx_folder})

function(advecta_interpreted_program name library)
  add_executable(${name} ${ARGN} $<TARGET_OBJECTS:advecta_cuda>)
  set_target_properties(${name} PROPERTIES CUDA_RUNTIME_LIBRARY None LINKER_LANGUAGE CXX)
  target_link_libraries(${name} PRIVATE ${library} advecta_ptx)
endfunction()

advecta_interpreted_program(advecta-cuda-interpreted advecta_cli)
advecta_interpreted_program(advecta-gpu-counts advecta_run counts.cpp)
target_compile_options(advecta-gpu-counts PRIVATE $<$<CONFIG:Release>:-O0>)

# The compiler's other leavings take a quarter of a gigabyte.
add_custom_command(TARGET advecta-cuda-interpreted POST_BUILD
  COMMAND find ${ptx_folder} -type f ! -name *.ptx -delete VERBATIM)
