#include "jit/runtime/build_id.hpp"

#include "code_generator_digest.hpp"

namespace scoria::jit {

std::string_view codeGeneratorDigest() {
    return SCORIA_CODE_GENERATOR_DIGEST;
}

const Hash& buildId() {
    static const Hash id = Hash{}.withBytes(std::as_bytes(std::span(codeGeneratorDigest())));
    return id;
}

} // namespace scoria::jit
