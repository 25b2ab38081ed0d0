include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)
find_package(ZLIB REQUIRED)

# The test picture is a program of its own, so that scoria-run starts where there is no Vulkan loader, and outlives
# a crash of the driver.
add_executable(scoria-check check/main.cpp)
target_link_libraries(scoria-check PRIVATE scoria_cli scoria_harness scoria_jit scoria_warnings)
scoria_add_shaders(scoria-check check/gradient.vert check/gradient.frag)
install(TARGETS scoria-check DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/scoria)

# The report page is compiled in, so that the program works wherever it is copied.
foreach(part page.css outcome.js viewer.js page.js page.html)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS reports/page/${part})
    string(MAKE_C_IDENTIFIER ${part} name)
    file(READ reports/page/${part} ${name})
endforeach()
string(CONFIGURE "${page_html}" page @ONLY)
file(CONFIGURE OUTPUT generated/page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.cpp images/*.cpp reports/*.cpp)
# It escapes text as scoria-cts does, but may need none of that program's shared libraries.
add_executable(scoria-run ${sources} ${PROJECT_SOURCE_DIR}/cts-runner/support/text.cpp)
target_compile_definitions(scoria-run PRIVATE FMT_HEADER_ONLY XXH_INLINE_ALL)
target_include_directories(scoria-run PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(scoria-run PRIVATE scoria_cli scoria_common scoria_picture scoria_warnings ${SCORIA_SODIUM}
                      ZLIB::ZLIB ${CMAKE_DL_LIBS})
add_dependencies(scoria-run scoria-check scoria_icd)
set_target_properties(scoria-run PROPERTIES EXPORT_NAME run)
install(TARGETS scoria-run EXPORT Scoria)
