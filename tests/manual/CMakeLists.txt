# The manual's commands, links and settings, and each script's --help. CONTRIBUTING.md describes it.
if(SCORIA_SANITIZE OR CMAKE_CROSSCOMPILING)
    return()
endif()
# A distribution's PyYAML belongs to its own Python.
find_program(SCORIA_SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)

set(environment SCORIA_TEST_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/run)
foreach(name commands text help)
    add_test(NAME manual:${name} COMMAND ${SCORIA_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(manual:${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
endforeach()
