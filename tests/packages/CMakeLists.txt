# The packages of this build, and the CI recipes that use them. `scripts/package --check` runs clean_roots_test.py.
if(SCORIA_SANITIZE OR CMAKE_CROSSCOMPILING OR NOT EXISTS /etc/debian_version)
    return()
endif()
# Debian's pytest and PyYAML belong to its own Python.
find_program(SCORIA_SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)

set(packages ${CMAKE_CURRENT_BINARY_DIR}/made)
add_test(NAME packages:make COMMAND ${SCORIA_SYSTEM_PYTHON} -B ${PROJECT_SOURCE_DIR}/packaging/package.py
                                    ${PROJECT_BINARY_DIR} ${packages})
add_test(NAME packages:remove COMMAND ${CMAKE_COMMAND} -E rm -rf ${packages})
set_tests_properties(packages:make PROPERTIES FIXTURES_SETUP packages TIMEOUT 600)
set_tests_properties(packages:remove PROPERTIES FIXTURES_CLEANUP packages)

set(environment SCORIA_TEST_BUILD=${PROJECT_BINARY_DIR} SCORIA_TEST_PACKAGES=${packages}
                PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/run:${PROJECT_SOURCE_DIR}/packaging)
foreach(name tarball ecosystems recipes)
    add_test(NAME packages:${name} COMMAND ${SCORIA_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(packages:${name} PROPERTIES FIXTURES_REQUIRED packages TIMEOUT 600
                         ENVIRONMENT "${environment}")
endforeach()

add_executable(scoria-old-glibc-tests old_glibc_test.cpp)
target_compile_definitions(scoria-old-glibc-tests PRIVATE SCORIA_OLD_GLIBC="$<TARGET_FILE:scoria_old_glibc>")
target_link_libraries(scoria-old-glibc-tests PRIVATE scoria_test_main scoria_common scoria_warnings)
add_dependencies(scoria-old-glibc-tests scoria_old_glibc)
scoria_add_cases(old-glibc scoria-old-glibc-tests)
