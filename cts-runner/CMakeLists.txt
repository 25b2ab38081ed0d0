find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(CTS_LIBRARIES REQUIRED IMPORTED_TARGET jsoncpp libxxhash pugixml re2 zlib)
# RE2's pkg-config file asks for an older language standard.
set_property(TARGET PkgConfig::CTS_LIBRARIES PROPERTY INTERFACE_COMPILE_OPTIONS "")

# The subsets are compiled in, so that the program works wherever it is copied.
file(GLOB subsets CONFIGURE_DEPENDS subsets/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${subsets})
set(subset_rows "")
foreach(subset IN LISTS subsets)
    cmake_path(GET subset STEM name)
    file(READ ${subset} text)
    string(APPEND subset_rows "Subset{\"${name}\", R\"subset(${text})subset\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/subsets.inc CONTENT "@subset_rows@" @ONLY)

scoria_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(scoria_cts STATIC ${sources})
target_include_directories(scoria_cts PUBLIC ${PROJECT_SOURCE_DIR} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(scoria_cts PUBLIC scoria_cli fmt::fmt
                      PRIVATE scoria_common PkgConfig::CTS_LIBRARIES Threads::Threads scoria_warnings)

add_executable(scoria-cts main.cpp)
target_link_libraries(scoria-cts PRIVATE scoria_cts scoria_warnings)
# scripts/demo does not build it.
install(TARGETS scoria-cts OPTIONAL)
