cmake_minimum_required(VERSION 3.25)
project(tide LANGUAGES CXX)

if(ADVECTA_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(advecta GIT_REPOSITORY ${ADVECTA_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(advecta)
else()
  find_package(advecta REQUIRED)
endif()

add_executable(tide tide.cpp)
target_link_libraries(tide PRIVATE advecta::advecta)
