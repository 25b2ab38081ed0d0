#include "jit/runtime/build_id.hpp"

#include "code_generator_digest.hpp"

namespace scoria::jit {

const Hash& buildId() {
    static const Hash id = Hash{}.with(SCORIA_CODE_GENERATOR_DIGEST);
    return id;
}

} // namespace scoria::jit
