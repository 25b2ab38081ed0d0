include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)
find_package(Vulkan REQUIRED)
find_package(PNG REQUIRED)
find_package(glm REQUIRED)

# libpng is linked in where it can be, so that scoria-run starts on a system that has nothing but the C++ library.
find_library(SCORIA_PNG NAMES libpng16.a png16 REQUIRED)
add_library(scoria_picture STATIC common/picture.cpp)
target_include_directories(scoria_picture PUBLIC . PRIVATE ${PNG_INCLUDE_DIRS})
target_link_libraries(scoria_picture PRIVATE ${SCORIA_PNG} ZLIB::ZLIB scoria_warnings)

# The harness that the demo, the benchmark and the driver tests share. It knows nothing of Scoria.
file(GLOB sources CONFIGURE_DEPENDS common/*.cpp)
list(FILTER sources EXCLUDE REGEX "/picture\\.cpp$")
add_library(scoria_harness STATIC ${sources})
# For the declarations of extensions that are newer than the system's headers.
target_include_directories(scoria_harness PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(scoria_harness PUBLIC scoria_picture Vulkan::Vulkan glm::glm PRIVATE scoria_warnings)

add_library(scoria_old_loader OBJECT old_loader.cpp)
target_link_libraries(scoria_old_loader PRIVATE Vulkan::Vulkan scoria_warnings)
target_link_options(scoria_old_loader INTERFACE LINKER:--wrap=vkCreateDevice)

add_executable(scoria-demo demo/demo.cpp)
target_link_libraries(scoria-demo PRIVATE scoria_cli scoria_harness scoria_old_loader scoria_warnings)
scoria_add_shaders(scoria-demo demo/object.vert demo/object.frag)

# The benchmark traces the same worlds.
file(GLOB ray_shaders CONFIGURE_DEPENDS path_tracer/*.r*)
add_library(scoria_traced_world STATIC path_tracer/traced_world.cpp path_tracer/world.cpp)
target_link_libraries(scoria_traced_world PUBLIC scoria_harness PRIVATE scoria_warnings)
scoria_add_shaders(scoria_traced_world ${ray_shaders})

add_executable(scoria-path-tracer path_tracer/main.cpp)
target_link_libraries(scoria-path-tracer PRIVATE scoria_cli scoria_traced_world scoria_warnings)

add_subdirectory(bugs)
