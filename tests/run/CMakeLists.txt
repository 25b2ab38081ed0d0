# scoria-run, the packages and find_package(Scoria), used from outside as a user would.
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

add_executable(scoria-test-client client.cpp ../wsi/rig.cpp)
target_include_directories(scoria-test-client PRIVATE ../wsi)
target_link_libraries(scoria-test-client PRIVATE scoria_harness scoria_vulkan scoria_warnings)
scoria_add_shaders(scoria-test-client endless.comp overrun.comp)

function(add_python_test name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SCORIA_TEST_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 600)
endfunction()

add_python_test(run)
add_python_test(golden)
# A sanitized build is not one to package.
if(NOT SCORIA_SANITIZE)
    add_python_test(install)
endif()
