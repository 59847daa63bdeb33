find_package(Eigen3 REQUIRED NO_MODULE)
find_package(GTest REQUIRED)
find_package(muparser REQUIRED)
find_package(VTK REQUIRED COMPONENTS CommonDataModel IOXML)
include(GoogleTest)

# The .cu files as host C++, against the stand-in runtime.
set(stand_in_sources cuda/stand_in/devices.cpp cuda/stand_in/memory.cpp cuda/stand_in/streams.cpp)
set(emulated_sources ${stand_in_sources} cuda/stand_in/host_threads.cpp)
foreach(source ${ADVECTA_CUDA_SOURCES})
  get_filename_component(name ${source} NAME_WE)
  file(CONFIGURE OUTPUT emulated_${name}.cpp
    CONTENT "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
  list(APPEND emulated_sources ${CMAKE_CURRENT_BINARY_DIR}/emulated_${name}.cpp)
endforeach()
add_library(advecta_cuda_emulated OBJECT ${emulated_sources})
target_include_directories(advecta_cuda_emulated BEFORE PUBLIC cuda/stand_in)
target_compile_options(advecta_cuda_emulated PRIVATE $<$<CONFIG:Release>:-O1> ${ADVECTA_TEMPLATE_FLAGS})
target_link_libraries(advecta_cuda_emulated PUBLIC advecta_cuda_interface)

add_executable(advecta-cuda-emulated)
target_link_libraries(advecta-cuda-emulated PRIVATE advecta_cli advecta_cuda_emulated)

# The tests of the given folders, as objects.
function(advecta_test_objects name)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_library(${name} OBJECT ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${ADVECTA_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PRIVATE . cuda/stand_in)
  target_compile_definitions(${name} PRIVATE ADVECTA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O0>)
  target_link_libraries(${name} PUBLIC advecta_run GTest::gmock Eigen3::Eigen
    VTK::CommonDataModel VTK::IOXML)
endfunction()

advecta_test_objects(test_support support)
advecta_test_objects(tests_of_solvers solver)
advecta_test_objects(tests_of_analysis analysis)
advecta_test_objects(tests_of_physics physics)
advecta_test_objects(tests_of_the_rest case cuda io run)
target_link_libraries(tests_of_the_rest PUBLIC muparser::muparser)

# A program of tests that runs on the emulated GPU. tools/sanitize runs all those labelled small.
function(advecta_test_program name label)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${ARGN} test_support advecta_cuda_emulated GTest::gmock_main)
  # CTest runs a test on each core, and threads that wait by spinning would starve one another.
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES LABELS ${label} ENVIRONMENT OMP_NUM_THREADS=1)
endfunction()

advecta_test_program(advecta-small-tests small tests_of_solvers tests_of_the_rest)
advecta_test_program(advecta-long-tests long tests_of_analysis tests_of_physics)

# The same solver tests on a real GPU; without one they are skipped.
add_executable(advecta-gpu-tests)
target_link_libraries(advecta-gpu-tests PRIVATE test_support tests_of_solvers advecta_cuda GTest::gmock_main)
gtest_discover_tests(advecta-gpu-tests TEST_PREFIX gpu. TEST_FILTER */cuda DISCOVERY_MODE PRE_TEST
  NO_PRETTY_VALUES)

add_executable(advecta-library-tests api/api_test.cpp api/run_test.cpp)
target_compile_definitions(advecta-library-tests PRIVATE ADVECTA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(advecta-library-tests PRIVATE $<$<CONFIG:Release>:-O0>
  $<TARGET_PROPERTY:advecta_kernel,INTERFACE_COMPILE_OPTIONS>)
target_link_libraries(advecta-library-tests PRIVATE advecta::advecta GTest::gmock_main)
gtest_discover_tests(advecta-library-tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)

# mpi/ranks_test.py starts this one.
if(ADVECTA_HAS_MPI)
  advecta_test_objects(tests_of_slabs mpi)
  add_executable(advecta-slab-tests)
  target_link_libraries(advecta-slab-tests PRIVATE test_support tests_of_slabs advecta_mpi advecta_cuda_emulated)
endif()

add_subdirectory(fuzz)

# The programs as a user meets them, and the compiler's output.
find_program(ADVECTA_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/build/venv/bin NO_CACHE REQUIRED)
set(environment ADVECTA_BUILD_DIR=${PROJECT_BINARY_DIR} ADVECTA_SANITIZE=${ADVECTA_SANITIZE}
  PYTHONDONTWRITEBYTECODE=1 OMP_NUM_THREADS=1)
if(ADVECTA_HAS_CUDA)
  get_filename_component(toolkit ${CMAKE_CUDA_COMPILER} DIRECTORY)
  set(ptx_folder ${CMAKE_CURRENT_BINARY_DIR}/ptx)
  add_subdirectory(cuda/ptx)
  list(APPEND environment ADVECTA_PTX=${ptx_folder} ADVECTA_PTXAS=${toolkit}/ptxas)
endif()
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
foreach(script ${scripts})
  add_test(NAME ${script} COMMAND ${ADVECTA_PYTHON} -m pytest -q -rs -p no:cacheprovider ${script}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  # The cost starts these long tests first, so that no core waits for one at the end.
  set_tests_properties(${script} PROPERTIES COST 100 ENVIRONMENT "${environment}"
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
endforeach()
# Ranks wait for one another at every step, so beside another test they take three times as long.
set_tests_properties(mpi/ranks_test.py PROPERTIES PROCESSORS 2)
set_tests_properties(cli/bad_input_test.py cli/input_files_test.py cli/plot_test.py
  cli/restart_test.py PROPERTIES LABELS small)
