find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

if(TARGET scoria_icd)
    add_test(NAME scenes-same-bytes COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/same_bytes_test.py
                                            ${PROJECT_BINARY_DIR} ${lesser_isas})
    add_test(NAME bench-vkmark COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/vkmark_test.py
                                       ${PROJECT_BINARY_DIR})
    set_tests_properties(scenes-same-bytes bench-vkmark
                         PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bench TIMEOUT 900)
endif()

add_test(NAME bench-suites COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/suites_test.py)
set_tests_properties(bench-suites PROPERTIES
                     ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/bench:${PROJECT_SOURCE_DIR}/bench/suites)

add_test(NAME scenes-exact-code COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/exact_code_test.py
                                        ${PROJECT_BINARY_DIR} ${CMAKE_OBJDUMP} ${CMAKE_SYSTEM_PROCESSOR})
