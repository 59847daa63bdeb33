# The Python package. It is the install component `python`, which only a wheel takes.
advecta_need(python3-dev PACKAGE Python 3.10 COMPONENTS Interpreter Development.Module)
advecta_stop_if_any_is_missing()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# With nanobind's own part in a package of its own, one wheel suits every Python from 3.10 on.
nanobind_add_module(advecta_python NB_DOMAIN advecta BACKEND_MODULE nanobind_backend
  NB_SUPPRESS_WARNINGS caller.cpp module.cpp)
set_target_properties(advecta_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD ${ADVECTA_UNITY})
target_compile_definitions(advecta_python PRIVATE ADVECTA_VERSION="${PROJECT_VERSION}")
target_link_libraries(advecta_python PRIVATE advecta_study advecta_cuda)
target_link_options(advecta_python PRIVATE LINKER:--exclude-libs,ALL)

set(libraries_script ${CMAKE_CURRENT_SOURCE_DIR}/_advecta_native/libraries.py)
add_custom_command(OUTPUT packages.json DEPENDS advecta ${libraries_script}
  COMMAND ${Python_EXECUTABLE} ${libraries_script} $<TARGET_FILE:advecta> packages.json)
add_custom_target(advecta_wheel_parts DEPENDS advecta_python packages.json)

set(for_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY advecta _advecta_native DESTINATION . ${for_wheel} PATTERN __pycache__ EXCLUDE)
install(TARGETS advecta_python LIBRARY DESTINATION advecta ${for_wheel})
install(TARGETS advecta advecta-convert RUNTIME DESTINATION _advecta_native ${for_wheel})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/packages.json DESTINATION _advecta_native ${for_wheel})

# With build/python on the PYTHONPATH, the package can be used without installing it.
if(NOT SKBUILD)
  add_custom_target(advecta_python_package ALL DEPENDS advecta_wheel_parts
    COMMAND ${CMAKE_COMMAND} -E env --unset=DESTDIR ${CMAKE_COMMAND} -DCOMPONENT=python
      -DCMAKE_INSTALL_PREFIX=${PROJECT_BINARY_DIR}/python -P cmake_install.cmake > staging.log)
endif()
