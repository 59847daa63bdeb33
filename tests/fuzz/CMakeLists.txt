# tools/fuzz builds these with Clang. Other builds only list them, for the linter.
foreach(reader case checkpoint formula input)
  add_executable(${reader}-fuzzer EXCLUDE_FROM_ALL ${reader}_fuzzer.cpp)
  target_link_libraries(${reader}-fuzzer PRIVATE advecta_case)
  target_include_directories(${reader}-fuzzer PRIVATE ..)
  target_link_options(${reader}-fuzzer PRIVATE -fsanitize=fuzzer)
endforeach()
target_sources(checkpoint-fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/host/run/run_state.cpp)
target_link_libraries(checkpoint-fuzzer PRIVATE advecta_cuda_interface)
