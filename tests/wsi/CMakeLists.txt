# Presentation through the system's loader. Each test starts and stops the X server or the compositor that it needs.
find_package(PkgConfig REQUIRED)
pkg_check_modules(x11 REQUIRED IMPORTED_TARGET x11-xcb)

add_library(scoria_wsi_support STATIC rig.cpp sandbox.cpp)
target_link_libraries(scoria_wsi_support PUBLIC scoria_test_main scoria_harness scoria_warnings)

add_executable(scoria-wsi-tests window_test.cpp)
target_link_libraries(scoria-wsi-tests PRIVATE scoria_wsi_support PkgConfig::x11)
scoria_add_cases(wsi scoria-wsi-tests ENVIRONMENT ${on_this_driver} ${without_cache})

# The headless tests run as on a machine with no window system: an empty file hides each of its libraries.
set(hidden ${CMAKE_CURRENT_BINARY_DIR}/hidden-libraries)
foreach(library IN ITEMS xcb.so.1 xcb-shm.so.0 X11.so.6 X11-xcb.so.1 wayland-client.so.0)
    file(WRITE ${hidden}/lib${library} "")
endforeach()
add_executable(scoria-headless-tests headless_test.cpp)
target_link_libraries(scoria-headless-tests PRIVATE scoria_wsi_support scoria_vulkan)
target_include_directories(scoria-headless-tests PRIVATE ${PROJECT_SOURCE_DIR})
scoria_add_cases(wsi-headless scoria-headless-tests SPEC "*,[hidden-libraries]"
                 ENVIRONMENT ${on_this_driver} ${without_cache} LD_LIBRARY_PATH=path_list_prepend:${hidden})

add_test(NAME no-window-system-is-linked
         COMMAND sh -c [["$0" -d "$1" | awk '/NEEDED/ { n++; bad += /xcb|X11|wayland|png/ } END { exit !n || bad }']]
                 ${CMAKE_READELF} $<TARGET_FILE:scoria_icd>)
