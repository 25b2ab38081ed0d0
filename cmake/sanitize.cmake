# Builds for scripts/sanitize. The product is instrumented, and most tests are only linked with the sanitizer's library.
# So is the compiler library's own code, since LLVM's headers must be compiled as its archives were.

set(SCORIA_SANITIZE "" CACHE STRING "address (with undefined behaviour), thread, or empty for neither")
if(SCORIA_SANITIZE STREQUAL "address")
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize=vptr)
    set(sanitized_targets scoria_common scoria_ir scoria_jit scoria_engine scoria_api)
elseif(SCORIA_SANITIZE STREQUAL "thread")
    # Of jit/, only the runtime shares anything between threads. What shaders do to memory is the application's affair.
    set(sanitizers -fsanitize=thread)
    set(sanitized_targets scoria_common scoria_engine scoria_api scoria-engine-tests)
elseif(SCORIA_SANITIZE)
    message(FATAL_ERROR "SCORIA_SANITIZE is address, thread or empty, not ${SCORIA_SANITIZE}")
else()
    return()
endif()
add_link_options(${sanitizers})

function(scoria_instrument)
    # Instrumented code draws warnings that are false.
    set(options ${sanitizers} -Og -g1 -fno-omit-frame-pointer -w -D_GLIBCXX_ASSERTIONS)
    foreach(target IN LISTS sanitized_targets)
        target_compile_options(${target} PRIVATE ${options})
    endforeach()
    if(SCORIA_SANITIZE STREQUAL "thread")
        file(GLOB runtime jit/runtime/*.cpp)
        set_property(SOURCE ${runtime} TARGET_DIRECTORY scoria_jit APPEND PROPERTY COMPILE_OPTIONS ${options})
        # Half of oneTBB is inlined here and the other half is not instrumented, so this file states its edges.
        set_source_files_properties(src/system/worker_pool.cpp
                                    TARGET_DIRECTORY scoria_engine PROPERTIES
                                    COMPILE_OPTIONS "-fno-sanitize=thread;-DSCORIA_THREAD_SANITIZER"
                                    SKIP_PRECOMPILE_HEADERS ON)
    endif()
endfunction()
cmake_language(DEFER CALL scoria_instrument)
