# scoria-run, the packages and find_package(Scoria), used from outside as a user would.
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

add_executable(scoria-test-client client.cpp ../wsi/rig.cpp)
target_include_directories(scoria-test-client PRIVATE ../wsi)
target_link_libraries(scoria-test-client PRIVATE scoria_harness scoria_vulkan scoria_warnings)
scoria_add_shaders(scoria-test-client endless.comp overrun.comp)

add_executable(scoria-test-offscreen offscreen.cpp)
target_link_libraries(scoria-test-offscreen PRIVATE scoria_harness scoria_vulkan scoria_warnings)
scoria_add_shaders(scoria-test-offscreen rectangle.vert rectangle.frag store.comp)

function(add_python_test name)
    cmake_parse_arguments(test "" "PYTHON" "" PYTHON ${Python3_EXECUTABLE} ${ARGN})
    add_test(NAME ${name} COMMAND ${test_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SCORIA_TEST_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 600)
endfunction()

add_python_test(run)
add_python_test(golden)
add_python_test(capture)
# A distribution's Selenium is for its own Python, which need not be the first on the PATH.
find_program(SCORIA_SYSTEM_PYTHON python3 HINTS /usr/bin)
add_python_test(page PYTHON ${SCORIA_SYSTEM_PYTHON})
set_tests_properties(page PROPERTIES SKIP_RETURN_CODE 77)
# A sanitized build is not one to package.
if(NOT SCORIA_SANITIZE)
    add_python_test(install)
endif()
