# Lets pip make a wheel from the parts in a build folder, without compiling the engine again.
cmake_minimum_required(VERSION 3.22)
project(advecta_built_parts LANGUAGES NONE)
add_custom_target(advecta_wheel_parts)
install(SCRIPT ${ADVECTA_BUILD_DIR}/host/python/cmake_install.cmake COMPONENT python)
