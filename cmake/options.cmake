# Compiler options that every target shares.

# Results must be the same bits on every CPU, so the compiler may never fuse a multiply with an add.
add_compile_options(-ffp-contract=off -fno-math-errno)

# Link this into product code. Vulkan structures are filled by designated initialisers, which leave fields out.
add_library(scoria_warnings INTERFACE)
target_compile_options(scoria_warnings INTERFACE -Wall -Wextra -Wno-missing-field-initializers
                       $<$<BOOL:${SCORIA_WERROR}>:-Werror>)

# Sets `variable` to the C++ sources in and below the current folder.
function(scoria_sources variable)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Has each target compile the common standard headers once, which would otherwise be a third of the build.
function(scoria_precompile)
    foreach(target IN LISTS ARGN)
        target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <functional> <map>
                                  <memory> <mutex> <optional> <span> <string> <thread> <unordered_map> <vector>)
    endforeach()
endfunction()
