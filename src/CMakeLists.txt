find_package(astcenc REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)

scoria_sources(sources)
add_library(scoria_engine STATIC ${sources})
target_link_libraries(scoria_engine PUBLIC scoria_jit
                      PRIVATE astcenc::astcenc TBB::tbb Threads::Threads scoria_warnings)

# These folders have many short loops over arrays, which GCC vectorises only with its full cost model.
file(GLOB vectorised geometry/*.cpp tile/*.cpp)
set_source_files_properties(${vectorised} PROPERTIES
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
