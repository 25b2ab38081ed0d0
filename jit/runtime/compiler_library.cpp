#include "jit/runtime/compiler_library.hpp"

#include "jit/runtime/build_id.hpp"

#include <dlfcn.h>
#include <link.h>

#include <array>
#include <climits>
#include <cstdlib>

namespace scoria::jit {
namespace {

using Path = std::array<char, PATH_MAX>;

Path findOwnPath() {
    static const char anchor = 0;
    Dl_info info = {};
    link_map* object = nullptr;
    dladdr1(&anchor, &info, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
    const bool isProgram = object == nullptr || object->l_name[0] == '\0';
    Path path = {};
    return realpath(isProgram ? "/proc/self/exe" : object->l_name, path.data()) != nullptr ? path : Path{};
}

/// Found as the driver is loaded, since its path may be relative and the process may change its folder later.
const Path kOwnPath = findOwnPath();

const CompilerInterface* openLibrary() {
    std::string path = kOwnPath.data();
    path = path.substr(0, path.rfind('/')) + "/libscoria_compiler.so";
    void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    const void* symbol = library != nullptr ? dlsym(library, kCompilerInterfaceSymbol) : nullptr;
    const auto* compiler = static_cast<const CompilerInterface*>(symbol);
    if (compiler != nullptr && compiler->digest == codeGeneratorDigest()) {
        return compiler;
    }
    const char* error = compiler == nullptr ? dlerror() : nullptr;
    logLine("interpreting all code, which is slow: " + (error != nullptr ? error : path + " is from another build"));
    return nullptr;
}

} // namespace

const CompilerInterface* loadCompiler() {
    static const CompilerInterface* const compiler = openLibrary();
    return compiler;
}

} // namespace scoria::jit
