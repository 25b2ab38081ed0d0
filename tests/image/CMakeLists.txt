add_executable(image_tests rig.cpp format_test.cpp sampling_test.cpp decoder_test.cpp)
target_link_libraries(image_tests PRIVATE scoria_engine scoria_test_main scoria_warnings)
scoria_add_cases(image image_tests)
