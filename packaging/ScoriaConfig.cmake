# find_package(Scoria) gives the program Scoria::run, which is scoria-run, and a function that adds a test on it:
#
#   scoria_add_test(NAME <name> [EXPECT <folder>] [OPTIONS <option of scoria-run>...] COMMAND <program> [<argument>...])
#
# <program> may be a target. With EXPECT, the frames that it presents must equal the golden frames in <folder>, which
# is relative to the current source folder. They go to scoria-frames/<name> in the current binary folder, and building
# the target update_<name> accepts them. In both places, <name> has '_' for all but its letters and digits.

if(CMAKE_VERSION VERSION_LESS 3.19)
    set(Scoria_FOUND FALSE)
    set(Scoria_NOT_FOUND_MESSAGE "Scoria's package needs CMake 3.19 or later")
    return()
endif()
cmake_policy(VERSION 3.19...3.25)

include("${CMAKE_CURRENT_LIST_DIR}/ScoriaTargets.cmake")

# Appends a value to a piece of CMake code as one argument. A list would split it at semicolons, or drop it if empty.
function(_scoria_append_argument code value)
    string(REGEX REPLACE "([\\\\\"$])" "\\\\\\1" value "${value}")
    set(${code} "${${code}} \"${value}\"" PARENT_SCOPE)
endfunction()

function(scoria_add_test)
    # Whatever follows COMMAND is the program's, even a word such as NAME.
    set(settings "")
    set(command "")
    set(index 0)
    while(index LESS ARGC AND NOT ARGV${index} STREQUAL "COMMAND")
        list(APPEND settings "${ARGV${index}}")
        math(EXPR index "${index} + 1")
    endwhile()
    math(EXPR first "${index} + 1")
    math(EXPR last "${ARGC} - 1")
    cmake_parse_arguments(test "" "NAME;EXPECT" "OPTIONS" ${settings})
    if(NOT DEFINED test_NAME OR first GREATER last OR test_UNPARSED_ARGUMENTS
       OR "EXPECT" IN_LIST test_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "scoria_add_test takes NAME <name> [EXPECT <folder>] [OPTIONS ...] COMMAND <program> ...")
    endif()
    foreach(index RANGE ${first} ${last})
        set(word "${ARGV${index}}")
        if(index EQUAL first AND word MATCHES "^[A-Za-z0-9_.+:-]+$")
            # The target may be defined later.
            set(word "$<$<TARGET_EXISTS:${word}>:$<TARGET_FILE:${word}>>$<$<NOT:$<TARGET_EXISTS:${word}>>:${word}>")
        endif()
        _scoria_append_argument(command "${word}")
    endforeach()

    if(DEFINED test_EXPECT)
        string(REGEX REPLACE "[^A-Za-z0-9]" "_" plain_name "${test_NAME}")
        get_filename_component(golden "${test_EXPECT}" ABSOLUTE)
        set(frames "${CMAKE_CURRENT_BINARY_DIR}/scoria-frames/${plain_name}")
        list(APPEND test_OPTIONS --frames "${frames}" --expect "${golden}")
        cmake_language(EVAL CODE "add_custom_target(update_${plain_name} VERBATIM
                                  COMMAND Scoria::run \${test_OPTIONS} --update -- ${command})")
    endif()
    cmake_language(EVAL CODE "add_test(NAME \"\${test_NAME}\" COMMAND Scoria::run \${test_OPTIONS} -- ${command})")
endfunction()
