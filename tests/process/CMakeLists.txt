# The driver as a guest in a process, through the system's loader. Each test forks, and only the child loads the driver.
include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)
find_package(TBB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*)
add_library(scoria_process_support STATIC ${sources})
target_include_directories(scoria_process_support PUBLIC . ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(scoria_process_support PUBLIC scoria_test_main scoria_harness scoria_vulkan scoria_warnings
                      ${CMAKE_DL_LIBS})
scoria_add_shaders(scoria_process_support ${shaders})

add_executable(scoria-process-tests cache_test.cpp compile_failure_test.cpp footprint_test.cpp fork_test.cpp
               life_cycle_test.cpp neighbours_test.cpp resources_test.cpp)
target_link_libraries(scoria-process-tests PRIVATE scoria_process_support TBB::tbb)

add_library(scoria_throwing_compiler MODULE throwing_compiler.cpp)
target_link_libraries(scoria_throwing_compiler PRIVATE scoria_jit scoria_warnings)
add_dependencies(scoria-process-tests scoria_throwing_compiler)

# A program of its own, since it replaces the allocation functions.
add_executable(scoria-allocation-tests allocation_test.cpp failing_allocations.cpp)
target_link_libraries(scoria-allocation-tests PRIVATE scoria_process_support)

scoria_add_cases(process scoria-process-tests SPEC ~[threads])
scoria_add_cases(process-threads scoria-process-tests SPEC [threads])
scoria_add_cases(allocation scoria-allocation-tests)
