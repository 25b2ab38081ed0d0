# LLVM and SPIRV-Tools, in a library that the driver loads only when it has something to compile.

find_program(SCORIA_LLVM_CONFIG NAMES llvm-config-19 llvm-config REQUIRED)
find_library(SCORIA_SPIRV_TOOLS NAMES libSPIRV-Tools.a SPIRV-Tools REQUIRED)

function(ask_llvm_config variable)
    execute_process(COMMAND ${SCORIA_LLVM_CONFIG} ${ARGN} OUTPUT_VARIABLE answer COMMAND_ERROR_IS_FATAL ANY)
    separate_arguments(answer UNIX_COMMAND "${answer}")
    set(${variable} ${answer} PARENT_SCOPE)
endfunction()

ask_llvm_config(llvm_version --version)
if(NOT llvm_version MATCHES "^19\\.")
    message(FATAL_ERROR "Scoria needs LLVM 19, but ${SCORIA_LLVM_CONFIG} is of ${llvm_version}")
endif()
ask_llvm_config(llvm_headers --includedir)
ask_llvm_config(llvm_libraries --link-static --libfiles ${llvm_back_end})
if(SCORIA_LLVM_ROOT)
    list(TRANSFORM llvm_headers PREPEND ${SCORIA_LLVM_ROOT})
    list(TRANSFORM llvm_libraries PREPEND ${SCORIA_LLVM_ROOT})
endif()

scoria_sources(sources)
add_library(scoria_compiler MODULE ${sources})
add_dependencies(scoria_compiler scoria_digest)
target_include_directories(scoria_compiler SYSTEM PRIVATE ${llvm_headers})
set_source_files_properties(entry.cpp PROPERTIES INCLUDE_DIRECTORIES ${digest_folder})
target_link_libraries(scoria_compiler PRIVATE scoria_ir scoria_resident scoria_warnings
                      ${llvm_libraries} ${SCORIA_SPIRV_TOOLS} z zstd)
target_link_options(scoria_compiler PRIVATE
                    LINKER:--gc-sections,--as-needed,--strip-debug
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
install(TARGETS scoria_compiler LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
