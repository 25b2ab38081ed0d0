# Tests that link the API layer directly, with no loader in between.
add_executable(scoria-api-tests dispatch_test.cpp recording_test.cpp settings_test.cpp)
target_link_libraries(scoria-api-tests PRIVATE scoria_test_main scoria_api scoria_warnings)
scoria_add_cases(api scoria-api-tests)

add_executable(scoria-features features_page.cpp)
target_link_libraries(scoria-features PRIVATE scoria_api scoria_cli scoria_warnings)
add_test(NAME features-page-is-current
         COMMAND sh -c [["$0" | diff -u "$1" -]] $<TARGET_FILE:scoria-features> ${PROJECT_SOURCE_DIR}/docs/features.md)

add_test(NAME only-loader-functions-are-exported
         COMMAND sh -c [[test "$("$0" -D --defined-only -j "$1" | cut -c1-6 | uniq)" = vk_icd]] ${CMAKE_NM}
                 $<TARGET_FILE:scoria_icd>)

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
add_test(NAME compare-drivers COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/compare_drivers_test.py)
