find_package(Vulkan REQUIRED)

# The Vulkan declarations alone, for programs that use the driver through the loader.
add_library(scoria_vulkan INTERFACE)
target_include_directories(scoria_vulkan INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(scoria_vulkan INTERFACE Vulkan::Headers)

scoria_sources(sources)
add_library(scoria_common STATIC ${sources})
target_include_directories(scoria_common PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(scoria_common PUBLIC scoria_vulkan PRIVATE scoria_warnings)
