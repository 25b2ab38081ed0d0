include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)
find_package(Vulkan REQUIRED)
find_package(PNG REQUIRED)
find_package(glm REQUIRED)

# The harness that the demo, the benchmark and the driver tests share. It knows nothing of Scoria.
file(GLOB sources CONFIGURE_DEPENDS common/*.cpp)
add_library(scoria_harness STATIC ${sources})
target_include_directories(scoria_harness PUBLIC .)
target_link_libraries(scoria_harness PUBLIC Vulkan::Vulkan glm::glm PRIVATE PNG::PNG scoria_warnings)

add_executable(scoria-demo demo/demo.cpp)
target_link_libraries(scoria-demo PRIVATE scoria_harness scoria_warnings)
scoria_add_shaders(scoria-demo demo/object.vert demo/object.frag)
