add_executable(scoria-env scoria_env.cpp)
target_link_libraries(scoria-env PRIVATE scoria_cli scoria_warnings)
add_dependencies(scoria-run scoria-env)
install(TARGETS scoria-env)
install(PROGRAMS ci/scoria-ci-setup TYPE BIN)

# The packages go to systems whose loader is older than this one's.
target_link_libraries(scoria-check PRIVATE scoria_old_loader)

# Only the packages hold this library, and bundle.py puts it there.
add_library(scoria_old_glibc MODULE old_glibc.cpp)
set_target_properties(scoria_old_glibc PROPERTIES OUTPUT_NAME scoria-old-glibc)
target_compile_options(scoria_old_glibc PRIVATE -fno-exceptions)
target_link_libraries(scoria_old_glibc PRIVATE scoria_warnings)
target_link_options(scoria_old_glibc PRIVATE LINKER:--as-needed,-soname,libscoria-old-glibc.so)

# What find_package(Scoria) reads, in the build folder and in an installed tree.
include(CMakePackageConfigHelpers)

set(config ${PROJECT_BINARY_DIR}/ScoriaConfig.cmake)
set(version ${PROJECT_BINARY_DIR}/ScoriaConfigVersion.cmake)
configure_file(ScoriaConfig.cmake ${config} COPYONLY)
write_basic_package_version_file(${version} COMPATIBILITY SameMajorVersion)
export(EXPORT Scoria NAMESPACE Scoria:: FILE ${PROJECT_BINARY_DIR}/ScoriaTargets.cmake)

set(destination ${CMAKE_INSTALL_LIBDIR}/cmake/Scoria)
install(FILES ${config} ${version} DESTINATION ${destination})
install(EXPORT Scoria NAMESPACE Scoria:: FILE ScoriaTargets.cmake DESTINATION ${destination})
