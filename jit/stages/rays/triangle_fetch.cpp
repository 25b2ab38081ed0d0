#include "jit/stages/rays/triangle_fetch.hpp"

#include "jit/format/texel_codec.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {

using namespace ir;

Function generate(const TriangleFetchKey& key) {
    Builder b("triangle fetch");
    const Pointer<TriangleFetchWork> work = TriangleFetchKey::Routine::second(b);
    // Spare lanes read the last triangle again.
    const Value triangle = minUnsigned(b.invocation(), work[&TriangleFetchWork::count].load() - 1);
    std::vector<Value> numbers;
    for (uint32_t corner = 0; corner < 3; ++corner) {
        Value index = triangle * 3 + corner;
        if (key.indexBytes != 0) {
            const Address address = {work[&TriangleFetchWork::indices].load(), index * key.indexBytes};
            index = b.load(Type::I32, address, {{}, kAlwaysThere.flags, static_cast<uint8_t>(key.indexBytes)});
        }
        const Address vertex = {work[&TriangleFetchWork::vertices].load() +
                                convertUnsigned(index, Type::I64) * work[&TriangleFetchWork::strideBytes].load()};
        const Vector4 position = decodeTexel(b, key.format, loadTexelWords(b, key.format, vertex, kAlwaysThere));
        numbers.insert(numbers.end(), position.begin(), position.begin() + 3);
    }
    storeWords(b, (work[&TriangleFetchWork::corners].follow() + b.invocation()).address(), numbers);
    return b.finish();
}

} // namespace scoria::jit
