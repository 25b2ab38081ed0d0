#include "jit/runtime/compiler_library.hpp"

#include "base/error.hpp"
#include "base/platform/fork_gate.hpp"
#include "base/platform/pages.hpp"
#include "base/platform/shared_library.hpp"
#include "base/settings/log.hpp"
#include "jit/runtime/build_id.hpp"

#include <atomic>

namespace scoria::jit {
namespace {

const CompilerInterface* openLibrary() {
    const std::string path = ownFolder() + "/libscoria_compiler.so";
    std::string cause = path + " is from another build";
    try {
        const auto* compiler = SharedLibrary(path.c_str()).find<const CompilerInterface>(kCompilerInterfaceSymbol);
        if (compiler->digest == codeGeneratorDigest()) {
            return compiler;
        }
    } catch (const Error& error) {
        cause = error.what();
    }
    logLine("using a slower tier for all code: " + cause);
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
    if (!Pages::reserve(kRoomBytes)) {
        throw std::bad_alloc();
    }
}

} // namespace

const CompilerInterface* loadCompiler() {
    requireRoom();
    return hasRunOutOfMemory ? nullptr : library();
}

CompileResult compileRoutine(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly) {
    awaitFork();
    const ForkDelay delay;
    try {
        return library()->compile(lowered, target, wantsAssembly);
    } catch (const std::bad_alloc&) {
        hasRunOutOfMemory = true;
        throw;
    }
}

} // namespace scoria::jit
