# A project that runs its tests on Scoria. CLIENT is its Vulkan program, and GOLDEN a folder for golden frames.
cmake_minimum_required(VERSION 3.19)
project(Consumer LANGUAGES NONE)
enable_testing()

find_package(Scoria 0.1 REQUIRED)
add_executable(client IMPORTED)
set_target_properties(client PROPERTIES IMPORTED_LOCATION "${CLIENT}")

scoria_add_test(NAME "two frames" EXPECT "${GOLDEN}" OPTIONS --bounds COMMAND client 8x6:1 8x6:2)
scoria_add_test(NAME overrun OPTIONS --bounds COMMAND client overrun)
set_tests_properties(overrun PROPERTIES PASS_REGULAR_EXPRESSION "--bounds got 1 report")
scoria_add_test(NAME arguments COMMAND printf "<%s>" "a;b" "" NAME [[$x"\]])
set_tests_properties(arguments PROPERTIES PASS_REGULAR_EXPRESSION [[^<a.b><><NAME><\$x"\\>]])
add_test(NAME check COMMAND Scoria::run --check)
