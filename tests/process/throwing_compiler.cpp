// Stands in for libscoria_compiler.so, as a compiler with a fault.
#include "jit/runtime/build_id.hpp"
#include "jit/runtime/compiler_interface.hpp"

#include <stdexcept>

extern "C" {

[[gnu::visibility("default")]] extern const scoria::jit::CompilerInterface scoriaCompilerInterface = {
    scoria::jit::codeGeneratorDigest().data(),
    [](const scoria::ir::LoweredFunction&, scoria::Isa, bool) -> scoria::jit::CompileResult {
        throw std::logic_error("a fault in the compiler");
    },
    nullptr};
}
