# --strict and the tools inside shaders, used through scoria-run as a user would.
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

add_executable(scoria-test-shaders shaders.cpp)
target_link_libraries(scoria-test-shaders PRIVATE scoria_harness scoria_warnings)

set(environment SCORIA_TEST_BUILD=${PROJECT_BINARY_DIR} SCORIA_TEST_GLSLANG=${SCORIA_GLSLANG}
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/run)
foreach(name bugs coverage printf shared_memory subgroup)
    add_test(NAME strict:${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(strict:${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
endforeach()
