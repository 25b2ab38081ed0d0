# Seeded random programs, on the driver's plainest paths and on its fast ones. docs/differential.md describes it.
find_package(fmt REQUIRED)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_package(Threads REQUIRED)
find_package(SPIRV-Tools-opt REQUIRED)

scoria_sources(sources)
add_executable(scoria-differential-tests ${sources})
target_link_libraries(scoria-differential-tests PRIVATE scoria_test_gpu fmt::fmt SPIRV-Tools-opt scoria_warnings)
# Long searches spend time in the generator. Catch2's own code is slow to optimise.
list(FILTER sources EXCLUDE REGEX "(main|_test)\\.cpp$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -O1)

add_test(NAME differential-search COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/search_test.py)

if(TARGET scoria_icd)
    scoria_add_cases(differential scoria-differential-tests ENVIRONMENT ${on_this_driver})
endif()
