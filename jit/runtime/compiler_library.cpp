#include "jit/runtime/compiler_library.hpp"

#include "jit/runtime/build_id.hpp"
#include "scoria/fork_gate.hpp"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>

#include <array>
#include <atomic>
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

const CompilerInterface* library() {
    static const CompilerInterface* const compiler = openLibrary();
    return compiler;
}

/// LLVM cannot recover from a failed allocation: it leaks, and may keep a lock. So it is entered only with room to
/// spare, and never again once that was not enough.
std::atomic<bool> hasRunOutOfMemory = false;

void requireRoom() {
    constexpr size_t kRoomBytes = 128 << 20;
    void* room = mmap(nullptr, kRoomBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room == MAP_FAILED) {
        throw std::bad_alloc();
    }
    munmap(room, kRoomBytes);
}

} // namespace

const CompilerInterface* loadCompiler() {
    requireRoom();
    return hasRunOutOfMemory ? nullptr : library();
}

CompileResult compileRoutine(const ir::LoweredFunction& lowered, Isa isa, bool wantsAssembly) {
    awaitFork();
    const ForkDelay delay;
    try {
        return library()->compile(lowered, isa, wantsAssembly);
    } catch (const std::bad_alloc&) {
        hasRunOutOfMemory = true;
        throw;
    }
}

} // namespace scoria::jit
