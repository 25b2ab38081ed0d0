add_executable(scoria-binning-tests bins_test.cpp)
target_link_libraries(scoria-binning-tests PRIVATE scoria_engine scoria_test_main scoria_warnings)
add_test(NAME binning COMMAND scoria-binning-tests)
