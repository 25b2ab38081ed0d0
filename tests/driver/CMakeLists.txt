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
    set(environment ${on_this_driver} ${without_cache})
    # These tests choose their own instruction sets and tiers.
    scoria_add_cases(driver-same-bits scoria-driver-tests SPEC [same-bits] ENVIRONMENT ${environment})

    # It makes the same code for AVX2 and for AVX-512, and has no portable form.
    scoria_add_cases(driver-quick scoria-driver-tests ENVIRONMENT ${environment} SCORIA_TIER=set:quick)

    foreach(tier IN ITEMS interpret jit)
        # With no SCORIA_ISA, the driver takes the best that the CPU has.
        scoria_add_cases(driver-${tier} scoria-driver-tests ENVIRONMENT ${environment} SCORIA_TIER=set:${tier})
        foreach(isa IN LISTS lesser_isas)
            scoria_add_cases(driver-${tier}-${isa} scoria-driver-tests
                             ENVIRONMENT ${environment} SCORIA_TIER=set:${tier} SCORIA_ISA=set:${isa})
        endforeach()
    endforeach()
endif()
