find_package(Catch2 2 REQUIRED)

# Tests spend their time in the driver, and Catch2's macros are slow to optimise.
add_compile_options(-O0)

add_library(scoria_test_main STATIC main.cpp)
target_link_libraries(scoria_test_main PUBLIC Catch2::Catch2)

# Each folder is one test program.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
