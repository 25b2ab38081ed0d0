scoria_sources(sources)
add_executable(scoria-jit-tests ${sources})
target_link_libraries(scoria-jit-tests PRIVATE scoria_jit scoria_test_main scoria_warnings)
scoria_add_cases(jit scoria-jit-tests)
