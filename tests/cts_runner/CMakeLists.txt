add_executable(fake-deqp fake_deqp.cpp)
target_link_libraries(fake-deqp PRIVATE scoria_warnings)
set_target_properties(fake-deqp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

find_package(pugixml REQUIRED)
add_executable(cts_runner_tests sandbox.cpp run_test.cpp selection_test.cpp results_test.cpp spelling_test.cpp)
target_link_libraries(cts_runner_tests PRIVATE scoria_cts scoria_test_main pugixml::pugixml)
target_compile_definitions(cts_runner_tests PRIVATE RUNNER_PATH="$<TARGET_FILE:scoria-cts>"
                           FAKE_DEQP_PATH="$<TARGET_FILE:fake-deqp>")
add_dependencies(cts_runner_tests scoria-cts fake-deqp)
scoria_add_cases(cts_runner cts_runner_tests)
