find_package(Vulkan REQUIRED)

# Declarations alone, which programs that use the driver through the loader can read too.
add_library(scoria_vulkan INTERFACE)
target_include_directories(scoria_vulkan INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(scoria_vulkan INTERFACE Vulkan::Headers)
