# How everything is compiled under SCORIA_FUZZ. libstdc++'s assertions catch indices that stay inside an allocation.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    message(FATAL_ERROR "SCORIA_FUZZ needs Clang, for libFuzzer")
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -Wno-deprecated-declarations")
add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=address,undefined)
