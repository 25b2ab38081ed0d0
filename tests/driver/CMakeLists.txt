# Tests of the built driver through the system's loader. Run by hand, the program tests whichever driver
# VK_DRIVER_FILES names; those tagged [scoria] hold it to promises that go beyond the Vulkan specification.
find_package(Threads REQUIRED)
find_package(SPIRV-Tools-opt REQUIRED)
find_package(SPIRV-Tools-link REQUIRED)
find_package(glslang REQUIRED)

# The device and GLSL, which tests/differential uses too.
set(shared support/glsl.cpp support/gpu.cpp support/observation.cpp)
list(TRANSFORM shared PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_library(scoria_test_gpu STATIC ${shared})
target_include_directories(scoria_test_gpu PUBLIC .)
target_link_libraries(scoria_test_gpu PUBLIC Catch2::Catch2 scoria_harness scoria_common glslang::SPIRV glslang::glslang
                      glslang::glslang-default-resource-limits PRIVATE scoria_warnings)

scoria_sources(sources)
list(REMOVE_ITEM sources ${shared})
add_executable(scoria-driver-tests ${sources})
target_link_libraries(scoria-driver-tests PRIVATE scoria_test_main scoria_test_gpu scoria_warnings)

if(TARGET scoria_icd)
    function(add_driver_test name)
        add_test(NAME driver-${name} COMMAND scoria-driver-tests)
        set(environment VK_DRIVER_FILES=${PROJECT_BINARY_DIR}/scoria_icd.json NODEVICE_SELECT=1 SCORIA_CACHE=off
                        ${ARGN})
        set_tests_properties(driver-${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
    endfunction()

    # These tests choose their own instruction sets and tiers.
    add_test(NAME driver-same-bits COMMAND scoria-driver-tests [same-bits])
    set_tests_properties(driver-same-bits PROPERTIES TIMEOUT 900 ENVIRONMENT
                         "VK_DRIVER_FILES=${PROJECT_BINARY_DIR}/scoria_icd.json;NODEVICE_SELECT=1;SCORIA_CACHE=off")

    # With no SCORIA_ISA, the driver takes the best that the CPU has.
    add_driver_test(interpret SCORIA_TIER=interpret)
    add_driver_test(interpret-avx2 SCORIA_TIER=interpret SCORIA_ISA=avx2)
    add_driver_test(interpret-portable SCORIA_TIER=interpret SCORIA_ISA=portable)
    add_driver_test(jit SCORIA_TIER=jit)
    add_driver_test(jit-avx2 SCORIA_TIER=jit SCORIA_ISA=avx2)
    add_driver_test(jit-portable SCORIA_TIER=jit SCORIA_ISA=portable)
endif()
