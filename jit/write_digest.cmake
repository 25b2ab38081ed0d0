# Writes the header OUTPUT, which defines a digest of SALT and the files in SOURCES.
set(digests ${SALT})
foreach(source IN LISTS SOURCES)
    file(SHA256 ${source} digest)
    string(APPEND digests ${digest})
endforeach()
string(SHA256 digest ${digests})
file(WRITE ${OUTPUT} "#define SCORIA_CODE_GENERATOR_DIGEST \"${digest}\"\n")
