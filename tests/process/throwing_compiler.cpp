// Stands in for libscoria_compiler.so, as a compiler with a fault.
#include "jit/contract/compiler_interface.hpp"
#include "jit/runtime/build_id.hpp"

#include <stdexcept>

extern "C" {

[[gnu::visibility("default")]] extern const scoria::jit::CompilerInterface scoriaCompilerInterface = {
    scoria::jit::codeGeneratorDigest().data(),
    [](const scoria::ir::LoweredFunction&, scoria::Target, bool) -> scoria::jit::CompileResult {
        throw std::logic_error("a fault in the compiler");
    },
    nullptr};
}
