# Presentation through the system's loader. Each test starts and stops the X server or the compositor that it needs.
find_package(PkgConfig REQUIRED)
pkg_check_modules(x11 REQUIRED IMPORTED_TARGET x11-xcb)

scoria_sources(sources)
add_executable(scoria-wsi-tests ${sources})
target_link_libraries(scoria-wsi-tests PRIVATE scoria_test_main scoria_harness scoria_warnings PkgConfig::x11)
add_test(NAME wsi COMMAND scoria-wsi-tests)
set(environment VK_DRIVER_FILES=${PROJECT_BINARY_DIR}/scoria_icd.json NODEVICE_SELECT=1 SCORIA_CACHE=off)
set_tests_properties(wsi PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)

add_test(NAME no-window-system-is-linked
         COMMAND sh -c [["$0" -d "$1" | awk '/NEEDED/ { n++; bad += /xcb|X11|wayland|png/ } END { exit !n || bad }']]
                 ${CMAKE_READELF} $<TARGET_FILE:scoria_icd>)
