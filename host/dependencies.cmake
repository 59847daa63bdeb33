# Finds the libraries. If some are missing, one message says what to install.

# After the name of Debian's package come PACKAGE and the arguments of find_package, or LIBRARY and
# those of find_library.
macro(advecta_need debian_package kind name)
  if("${kind}" STREQUAL PACKAGE)
    find_package(${name} ${ARGN})
    set(advecta_found ${${name}_FOUND})
  else()
    find_library(${name} ${ARGN})
    set(advecta_found ${${name}})
  endif()
  if(NOT advecta_found)
    string(APPEND advecta_missing " ${debian_package}")
  endif()
endmacro()

function(advecta_stop_if_any_is_missing)
  if(advecta_missing)
    message(FATAL_ERROR "advecta needs libraries that are missing. On Debian or Ubuntu, run\n"
      "  sudo apt install${advecta_missing}\n")
  endif()
endfunction()

advecta_need(libeigen3-dev PACKAGE Eigen3 NO_MODULE)
advecta_need(libfmt-dev PACKAGE fmt)
advecta_need(libmuparser-dev PACKAGE muparser)
advecta_need(nlohmann-json3-dev PACKAGE nlohmann_json)
advecta_need(libomp-dev PACKAGE OpenMP COMPONENTS CXX)
advecta_need(libpng-dev PACKAGE PNG)
advecta_need(libtiff-dev PACKAGE TIFF)
advecta_need(libvtk9-dev PACKAGE VTK COMPONENTS CommonDataModel FiltersCore IOCore IOEnSight IOGeometry IOLegacy IOXML IOXMLParser
  OPTIONAL_COMPONENTS IOCGNSReader IOExodus)
advecta_need(libyaml-cpp-dev PACKAGE yaml-cpp)
advecta_need(zlib1g-dev PACKAGE ZLIB)
advecta_need(libembree-dev LIBRARY ADVECTA_EMBREE NAMES embree4 embree3)
advecta_need(libflint-dev LIBRARY ADVECTA_FLINT flint)
advecta_need(libgmp-dev LIBRARY ADVECTA_GMP gmp)
advecta_need(libnlopt-dev LIBRARY ADVECTA_NLOPT nlopt)
advecta_need(libxxhash-dev LIBRARY ADVECTA_XXHASH xxhash)
if(ADVECTA_PROGRAM)
  advecta_need(libcli11-dev PACKAGE CLI11)
endif()
advecta_stop_if_any_is_missing()

# Its target has this name from version 0.8 on.
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()
