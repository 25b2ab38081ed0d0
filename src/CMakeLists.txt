find_package(astcenc REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)

scoria_sources(sources)
add_library(scoria_engine STATIC ${sources})
target_link_libraries(scoria_engine PUBLIC scoria_jit PRIVATE astcenc::astcenc TBB::tbb Threads::Threads scoria_warnings)
