include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

# The test picture is a program of its own, so that scoria-run starts where there is no Vulkan loader, and outlives
# a crash of the driver.
add_executable(scoria-check check/main.cpp)
target_link_libraries(scoria-check PRIVATE scoria_cli scoria_harness scoria_jit scoria_warnings)
scoria_add_shaders(scoria-check check/gradient.vert check/gradient.frag)
install(TARGETS scoria-check DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/scoria)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(scoria-run ${sources})
target_link_libraries(scoria-run PRIVATE scoria_cli scoria_common scoria_picture scoria_warnings ${CMAKE_DL_LIBS})
add_dependencies(scoria-run scoria-check scoria_icd)
set_target_properties(scoria-run PROPERTIES EXPORT_NAME run)
install(TARGETS scoria-run EXPORT Scoria)
