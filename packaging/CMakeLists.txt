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
