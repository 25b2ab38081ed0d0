# Unit tests of src/, with no API layer round it.
scoria_sources(sources)
add_executable(scoria-engine-tests ${sources})
target_link_libraries(scoria-engine-tests PRIVATE scoria_engine scoria_test_main scoria_warnings)
scoria_add_cases(engine scoria-engine-tests)
