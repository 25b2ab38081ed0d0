# Compiles GLSL to SPIR-V at build time.

find_program(SCORIA_GLSLANG NAMES glslangValidator glslang REQUIRED)

# Gives `target` a header for each shader: `shadow_map.vert` becomes "shadow_map.vert.h", which holds `kShadowMapVert`.
function(scoria_add_shaders target)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/generated)
    file(MAKE_DIRECTORY ${folder})
    foreach(shader IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH shader)
        cmake_path(GET shader FILENAME file)
        string(REGEX MATCHALL "[a-z0-9]+" words ${file})
        set(name k)
        foreach(word IN LISTS words)
            string(SUBSTRING ${word} 0 1 head)
            string(SUBSTRING ${word} 1 -1 tail)
            string(TOUPPER ${head} head)
            string(APPEND name ${head}${tail})
        endforeach()
        set(header ${folder}/${file}.h)
        set(version 1.1)
        if(file MATCHES "\\.(task|mesh|r(gen|miss|chit|ahit|int|call))$")
            set(version 1.2)
        endif()
        add_custom_command(
            OUTPUT ${header}
            COMMAND ${SCORIA_GLSLANG} --quiet --target-env vulkan${version} --vn ${name} --depfile ${header}.d
                    -o ${header} ${shader}
            DEPENDS ${shader}
            DEPFILE ${header}.d
            COMMENT "Compiling shader ${file}"
            VERBATIM)
        target_sources(${target} PRIVATE ${header})
    endforeach()
    target_include_directories(${target} PRIVATE ${folder})
endfunction()
