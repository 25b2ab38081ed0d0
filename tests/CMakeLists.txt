find_package(Catch2 2 REQUIRED)

# Tests spend their time in the driver, and Catch2's macros are slow to optimise.
add_compile_options(-O0)

add_library(scoria_test_main STATIC main.cpp)
target_link_libraries(scoria_test_main PUBLIC Catch2::Catch2)

include(Catch)

# Adds each case of a Catch2 program as a test called "<suite>:<case>". SPEC picks cases, as an argument of the program
# would. ENVIRONMENT has changes in the form of the test property ENVIRONMENT_MODIFICATION.
function(scoria_add_cases suite program)
    cmake_parse_arguments(PARSE_ARGV 2 given "" SPEC ENVIRONMENT)
    catch_discover_tests(${program} TEST_SPEC ${given_SPEC} TEST_PREFIX ${suite}: TEST_LIST ${suite}-cases
                         EXTRA_ARGS --name ${suite} --warn NoTests WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
                         PROPERTIES TIMEOUT 600)
    # Catch2's own script cannot pass on a property that is a list.
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${suite}-environment.cmake)
    file(WRITE ${script} "set_tests_properties(\${${suite}-cases} PROPERTIES "
                         "ENVIRONMENT_MODIFICATION [==[${given_ENVIRONMENT}]==])\n")
    set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${script})
endfunction()

set(on_this_driver VK_DRIVER_FILES=set:${PROJECT_BINARY_DIR}/scoria_icd.json NODEVICE_SELECT=set:1)
set(without_cache SCORIA_CACHE=set:off)
# The instruction sets below the best one of this architecture.
set(lesser_isas portable)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    list(PREPEND lesser_isas avx2)
endif()

# CMake 3.25 would hand this machine's Python to the emulator.
if(CMAKE_CROSSCOMPILING)
    find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
    set_property(TARGET Python3::Interpreter PROPERTY CROSSCOMPILING_EMULATOR)
endif()

# Each folder is one test program.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
