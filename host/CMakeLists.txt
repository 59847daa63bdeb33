include(dependencies.cmake)

# A library for each folder. What follows USES is all that the folder may depend on.
function(advecta_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 folder "" "" "USES;HIDES;EXCEPT")
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${name}/*.cpp)
  list(REMOVE_ITEM sources "" ${folder_EXCEPT})
  add_library(advecta_${name} STATIC ${sources})
  # Compiled as one unit, a folder parses its libraries' headers once.
  set_target_properties(advecta_${name} PROPERTIES UNITY_BUILD ${ADVECTA_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(advecta_${name} PUBLIC .)
  target_link_libraries(advecta_${name} PUBLIC ${folder_USES} PRIVATE ${folder_HIDES})
endfunction()

advecta_folder(parallel USES advecta_kernel OpenMP::OpenMP_CXX)
advecta_folder(platform USES advecta_parallel)
advecta_folder(core USES advecta_parallel fmt::fmt)
advecta_folder(linear USES advecta_core)
advecta_folder(medium USES advecta_linear)
advecta_folder(reference USES advecta_medium)
advecta_folder(solver USES advecta_medium)
set(kernel_sources cpu/kernels.cpp cpu/link_kernels.cpp cpu/program_kernels.cpp)
advecta_folder(cpu USES advecta_linear EXCEPT ${kernel_sources})
advecta_folder(io USES advecta_core
  HIDES PNG::PNG TIFF::TIFF ZLIB::ZLIB VTK::CommonDataModel VTK::FiltersCore VTK::IOCore VTK::IOGeometry
    VTK::IOLegacy VTK::IOXML VTK::IOXMLParser ${CMAKE_DL_LIBS} ${ADVECTA_XXHASH})
advecta_folder(expression USES advecta_io HIDES muparser::muparser)
advecta_folder(geometry USES advecta_io HIDES ${ADVECTA_EMBREE})
advecta_folder(yaml USES advecta_expression yaml-cpp::yaml-cpp)
advecta_folder(boundary USES advecta_geometry advecta_yaml)
advecta_folder(case USES advecta_boundary)
advecta_folder(domain USES advecta_case advecta_medium)
advecta_folder(analysis USES advecta_core HIDES Eigen3::Eigen ${ADVECTA_FLINT} ${ADVECTA_GMP} ${ADVECTA_NLOPT})
advecta_folder(tuning USES advecta_analysis HIDES Eigen3::Eigen)
advecta_folder(plan USES advecta_domain advecta_platform advecta_tuning)
advecta_folder(links USES advecta_plan)
advecta_folder(steady USES advecta_boundary advecta_medium)
advecta_folder(simulation USES advecta_steady advecta_cpu advecta_cuda_interface advecta_links advecta_platform
  advecta_reference advecta_solver)
advecta_folder(diagnostics USES advecta_simulation nlohmann_json::nlohmann_json)
advecta_folder(results USES advecta_diagnostics)
advecta_folder(run USES advecta_results)

# These spend no time in tight loops, and compile faster so.
function(advecta_optimise level)
  foreach(name ${ARGN})
    target_compile_options(advecta_${name} PRIVATE $<$<CONFIG:Release>:${level}>)
  endforeach()
endfunction()
advecta_optimise(-O1 results run yaml)
advecta_optimise(-O2 case diagnostics domain geometry io linear links medium plan reference simulation solver steady)

# The usual headers are parsed once, with the folder core. Only GCC 12 shares them between levels of
# optimisation.
function(advecta_share_headers)
  if(shares_headers)
    foreach(name ${ARGN})
      target_precompile_headers(advecta_${name} REUSE_FROM advecta_core)
    endforeach()
  endif()
endfunction()
set(shares_headers OFF)
if(ADVECTA_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  set(shares_headers ON)
  target_precompile_headers(advecta_core PRIVATE <fmt/format.h> <fmt/ranges.h> <algorithm> <cmath>
    <filesystem> <fstream> <functional> <future> <map> <numeric> <span> <sstream> <variant>)
endif()
advecta_share_headers(boundary case diagnostics domain expression geometry io linear links medium plan
  reference results run simulation solver steady yaml)

foreach(folder analysis tuning)
  target_compile_definitions(advecta_${folder} PRIVATE EIGEN_DONT_PARALLELIZE)
  # Complex products without the checks for infinities, which would take most of the tuner's time.
  target_compile_options(advecta_${folder} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>
    $<$<CONFIG:Release>:-O2> ${ADVECTA_TEMPLATE_FLAGS})
endforeach()

# The CPU kernels, once for each instruction set.
function(advecta_cpu_kernels simd instructions)
  add_library(advecta_kernels_${simd} OBJECT ${kernel_sources})
  target_link_libraries(advecta_kernels_${simd} PRIVATE advecta_core)
  target_compile_definitions(advecta_kernels_${simd} PRIVATE ADVECTA_KERNEL_SIMD=${simd})
  if(instructions)
    target_compile_definitions(advecta_kernels_${simd} PRIVATE ADVECTA_KERNEL_TARGET="${instructions}")
  endif()
  # GCC would otherwise undo the order of the collision, which is chosen to spill little.
  target_compile_options(advecta_kernels_${simd} PRIVATE -ffp-contract=fast -fno-math-errno -Wno-psabi
    "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter>" ${ADVECTA_TEMPLATE_FLAGS})
  if(instructions)
    # With its generic costs GCC loads most populations twice. These suit AMD's processors too.
    target_compile_options(advecta_kernels_${simd} PRIVATE -mtune=skylake
      $<$<AND:$<CXX_COMPILER_ID:GNU>,$<BOOL:${ADVECTA_WERROR}>>:-Wvector-operation-performance>)
  endif()
  target_sources(advecta_cpu PRIVATE $<TARGET_OBJECTS:advecta_kernels_${simd}>)
endfunction()

# The link form has long chains of operations that wait for one another, which this interleaves.
set_source_files_properties(cpu/link_kernels.cpp PROPERTIES
  COMPILE_OPTIONS "$<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:-fschedule-insns;-fsched-pressure>")

# Otherwise GCC keeps a choice between two values as a branch, and the loop off the vectors.
set_source_files_properties(cpu/program_kernels.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)

advecta_cpu_kernels(baseline "")
# The sets share their source, so one is enough for the sanitizers, where each compiles slowly.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT ADVECTA_SANITIZE)
  target_compile_definitions(advecta_cpu PRIVATE ADVECTA_HAS_AVX)
  advecta_cpu_kernels(avx2 "avx2,fma")
  advecta_cpu_kernels(avx512 "avx512f,fma")
endif()

add_executable(advecta-convert convert/main.cpp)
target_include_directories(advecta-convert PRIVATE .)
target_link_libraries(advecta-convert PRIVATE advecta_kernel VTK::IOEnSight VTK::IOGeometry VTK::IOXML
  $<TARGET_NAME_IF_EXISTS:VTK::IOCGNSReader> $<TARGET_NAME_IF_EXISTS:VTK::IOExodus>)
target_compile_definitions(advecta-convert PRIVATE ADVECTA_HAS_CGNS=$<TARGET_EXISTS:VTK::IOCGNSReader>
  ADVECTA_HAS_EXODUS=$<TARGET_EXISTS:VTK::IOExodus>)

add_library(advecta_library SHARED api/advecta.cpp api/run.cpp)
add_library(advecta::advecta ALIAS advecta_library)
set_target_properties(advecta_library PROPERTIES OUTPUT_NAME advecta EXPORT_NAME advecta
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} UNITY_BUILD ${ADVECTA_UNITY})
target_include_directories(advecta_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(advecta_library PUBLIC cxx_std_17)
target_link_libraries(advecta_library PRIVATE advecta_results advecta_run advecta_cuda)
target_link_options(advecta_library PRIVATE LINKER:--exclude-libs,ALL)
advecta_optimise(-O1 library)
add_dependencies(advecta_library advecta-convert)

if(NOT ADVECTA_PROGRAM)
  return()
endif()

if(ADVECTA_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(ADVECTA_MPI AND MPI_CXX_FOUND)
  advecta_folder(mpi USES advecta_core HIDES MPI::MPI_CXX EXCEPT mpi/absent.cpp)
  set(ADVECTA_HAS_MPI ON PARENT_SCOPE)
else()
  advecta_folder(mpi USES advecta_core EXCEPT mpi/mpi_ranks.cpp)
endif()
advecta_folder(report USES advecta_io advecta_tuning)
advecta_folder(plot USES advecta_report advecta_results)
advecta_folder(study USES advecta_plot advecta_run)
advecta_folder(cli USES advecta_mpi advecta_study HIDES CLI11::CLI11)
target_compile_definitions(advecta_cli PRIVATE ADVECTA_VERSION="${PROJECT_VERSION}"
  ADVECTA_BUILD_TYPE="$<CONFIG>" ADVECTA_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
advecta_optimise(-O1 cli plot report study)
advecta_share_headers(cli plot report study)

# The examples, for `advecta init`.
file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*.yaml ${PROJECT_SOURCE_DIR}/cases/*.stl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cases})
set(examples.yaml "")
set(examples.stl "")
foreach(case ${cases})
  get_filename_component(name ${case} NAME_WE)
  get_filename_component(ending ${case} EXT)
  file(READ ${case} text)
  string(APPEND examples${ending} "{\"${name}\", R\"case(${text})case\"},\n")
endforeach()
configure_file(cli/examples.cpp.in examples.cpp @ONLY)
target_sources(advecta_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/examples.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/examples.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# `main` is in advecta_cli, so that the tests can link the same program to an emulated GPU.
add_executable(advecta)
target_link_libraries(advecta PRIVATE advecta_cli advecta_cuda)
add_dependencies(advecta advecta-convert)

# For tools/package. A copy of MPI's library would not work with the mpirun of another machine.
add_executable(advecta-without-mpi EXCLUDE_FROM_ALL mpi/absent.cpp)
target_link_libraries(advecta-without-mpi PRIVATE advecta_cli advecta_cuda)
target_link_options(advecta-without-mpi PRIVATE LINKER:--as-needed)

if(ADVECTA_BINDINGS)
  add_subdirectory(python)
endif()
